import type Database from "better-sqlite3";
import { addExact, exactText, toExact, ZERO } from "../../values/exact-decimal.js";
import { type Control, throwIfStopped } from "./thread-control.js";

/** Gives a connection the functions that `dialect.ts` calls. `control` gives that of the request in hand. */
export function addFunctions(db: Database.Database, control: () => Control | undefined): void {
  db.function("still_wanted", () => {
    throwIfStopped(control());
    return 1;
  });
  // The fewest digits that give the float back, in the notation of PostgreSQL and of `%.15g`.
  db.function("float_text", { deterministic: true }, (value: number) => {
    const size = Math.abs(value);
    return size >= 1e-4 && size < 1e15 ? String(value) : value.toExponential().replace(/(?<=e[-+])\d$/, "0$&");
  });
  // The sum of each value less its `units`, which are ten to the `power` each.
  db.aggregate("exact_sum", {
    safeIntegers: true,
    varargs: true,
    start: () => ZERO,
    step(sum, ...given: unknown[]) {
      throwIfStopped(control());
      const [value, units, power] = given as [number | bigint, bigint, bigint];
      return addExact(addExact(sum, toExact(value)), { digits: -units, power: Number(power) });
    },
    result: exactText,
  });
  db.function("exact_add", { safeIntegers: true }, (units: bigint | null, power: bigint, rest: string) =>
    units === null ? null : exactText(addExact({ digits: units, power: Number(power) }, toExact(rest))),
  );
}
