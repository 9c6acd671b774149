import type Database from "better-sqlite3";
import { addExact, exactText, toExact, ZERO } from "../../values/exact-decimal.js";
import { type Control, throwIfStopped } from "./thread-control.js";

/** Gives a connection the functions that `dialect.ts` calls. `control` gives that of the request in hand. */
export function addFunctions(db: Database.Database, control: () => Control | undefined): void {
  db.function("still_wanted", () => {
    throwIfStopped(control());
    return 1;
  });
  db.aggregate("exact_sum", {
    safeIntegers: true,
    start: () => ZERO,
    step(sum, value: unknown) {
      throwIfStopped(control());
      return addExact(sum, toExact(value as number | bigint));
    },
    result: exactText,
  });
  db.function("exact_add", (a: string, b: string) => exactText(addExact(toExact(a), toExact(b))));
}
