import { type ColumnType, TYPES } from "../../values/column-types.js";
import type { Value } from "../../values/value.js";

const BINS = 10;
const DAY = 86_400_000;

/** Where each bin of a histogram starts. Types that have no histogram have none. */
export function binStarts(type: ColumnType, min: NonNullable<Value>, max: NonNullable<Value>): NonNullable<Value>[] {
  const steps = Array.from({ length: BINS }, (_, step) => step);
  const whole = (from: bigint, to: bigint): bigint[] => {
    const width = (to - from) / BigInt(BINS) + 1n;
    return steps.map((step) => from + width * BigInt(step)).filter((start) => start <= to);
  };
  const { encoding } = TYPES[type];
  if (encoding === "integer")
    return whole(BigInt(min), BigInt(max)).map((start) =>
      Number.isSafeInteger(Number(start)) ? Number(start) : start,
    );
  if (encoding === "float") {
    const width = Number(max) / BINS - Number(min) / BINS;
    const starts = steps.map((step) => Number((Number(min) + width * step).toPrecision(15)));
    return [...new Set([min, ...starts.filter((start) => start > Number(min) && start < Number(max))])];
  }
  if (encoding !== "day" && encoding !== "instant") return [];
  const unit = encoding === "day" ? DAY : 1;
  const units = (value: Value) => BigInt(Date.parse(String(value)) / unit);
  return whole(units(min), units(max)).map((start) =>
    new Date(Number(start) * unit).toISOString().slice(0, String(min).length),
  );
}
