import { sql } from "kysely";
import type { ColumnType } from "../../values/column-types.js";
import { TYPES } from "../../values/column-types.js";
import type { Value } from "../../values/value.js";
import { columnOf } from "../dataset-table.js";
import { int } from "../ids.js";
import { fromAll, type Selection } from "./selection.js";
import { confirmRead } from "./state.js";

const TOP_VALUES = 10;
const BINS = 10;
const DAY = 86_400_000;

export interface ColumnProfile {
  readonly filledCount: number;
  readonly distinctCount: number;
  readonly min: Value;
  readonly max: Value;
  readonly topValues: { value: Value; count: number }[];
  readonly histogram: { from: Value; to: Value; count: number }[];
}

export async function profileColumn(selection: Selection, position: number): Promise<ColumnProfile> {
  const { engine, table, state } = selection;
  const column = columnOf(table, position);
  const value = engine.dialect.comparable(column);
  const top = await engine.lists(
    sql`with counts as materialized (select ${value} as v, count(*) as n ${fromAll(selection)} and ${value} is not null group by 1)
      select v as common, n as times, (select count(*) from counts), (select sum(n) from counts),
        (select v from counts order by v limit 1), (select v from counts order by v desc limit 1)
      from (select v, n from counts order by n desc, v limit ${int(TOP_VALUES)}) as top order by times desc, common`,
    "read",
  );
  const [, , distinct = 0, filled = 0, min = null, max = null] = top[0] ?? [];
  const starts = min === null || max === null ? [] : binStarts(column.type, min, max);
  const atLeast = starts.map((start) => sql`count(*) filter (where ${value} >= ${start})`);
  const [counts] =
    starts.length === 0 ? [[]] : await engine.lists(sql`select ${sql.join(atLeast)} ${fromAll(selection)}`, "read");
  await confirmRead(engine.read, selection, state);
  return {
    filledCount: Number(filled),
    distinctCount: Number(distinct),
    min,
    max,
    topValues: top.map(([common, count]) => ({ value: common, count: Number(count) })),
    histogram: starts.map((from, at) => ({
      from,
      to: starts[at + 1] ?? max,
      count: Number(counts[at]) - Number(counts[at + 1] ?? 0),
    })),
  };
}

/** Worked out here and not in SQL, so that both engines cut at the very same values. */
function binStarts(type: ColumnType, min: NonNullable<Value>, max: NonNullable<Value>): Value[] {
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
