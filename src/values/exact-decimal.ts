/** `digits` times ten to the `power`. Sums of these have no floating-point dust. */
export interface ExactDecimal {
  readonly digits: bigint;
  readonly power: number;
}

export const ZERO: ExactDecimal = { digits: 0n, power: 0 };

/** A stored decimal has 15 significant digits, so those are the number that was meant. */
export function toExact(value: number | bigint | string): ExactDecimal {
  const text = String(typeof value === "number" ? Number(value.toPrecision(15)) : value);
  const [mantissa, exponent = "0"] = text.split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return { digits: BigInt(whole + fraction), power: Number(exponent) - fraction.length };
}

export function addExact(a: ExactDecimal, b: ExactDecimal): ExactDecimal {
  if (a.power > b.power) return addExact(b, a);
  return { digits: a.digits + b.digits * 10n ** BigInt(b.power - a.power), power: a.power };
}

/** To far more places than a float holds, so that `Number` of it is the nearest one. */
export const divideExact = ({ digits, power }: ExactDecimal, by: number): ExactDecimal => ({
  digits: (digits * 10n ** 60n) / BigInt(by),
  power: power - 60,
});

export const exactText = ({ digits, power }: ExactDecimal): string =>
  power === 0 ? String(digits) : `${digits}e${power}`;
