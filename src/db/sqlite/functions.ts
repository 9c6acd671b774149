import type Database from "better-sqlite3";
import { type Control, throwIfStopped } from "./thread-control.js";

/** `digits` times ten to the `power`. */
interface Decimal {
  readonly digits: bigint;
  readonly power: number;
}

/** A stored decimal has 15 significant digits, so its shortest spelling is the number that was meant. */
function toDecimal(value: unknown): Decimal {
  const [mantissa, exponent = "0"] = String(value).split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return { digits: BigInt(whole + fraction), power: Number(exponent) - fraction.length };
}

function add(a: Decimal, b: Decimal): Decimal {
  if (a.power > b.power) return add(b, a);
  return { digits: a.digits + b.digits * 10n ** BigInt(b.power - a.power), power: a.power };
}

const spell = ({ digits, power }: Decimal): string => (power === 0 ? String(digits) : `${digits}e${power}`);

/** Gives a connection the functions that `dialect.ts` calls. `control` gives that of the request in hand. */
export function addFunctions(db: Database.Database, control: () => Control | undefined): void {
  db.function("still_wanted", () => {
    throwIfStopped(control());
    return 1;
  });
  db.aggregate("exact_sum", {
    safeIntegers: true,
    start: (): Decimal => ({ digits: 0n, power: 0 }),
    step: (sum, value) => add(sum, toDecimal(value)),
    result: spell,
  });
  db.function("exact_add", (a, b) => spell(add(toDecimal(a), toDecimal(b))));
}
