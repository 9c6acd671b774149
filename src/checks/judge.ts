import type { Check, CheckKind } from "../generated/schema.js";
import type { Dataset } from "../settings/settings.js";
import { shareOf } from "../values/share.js";
import type { Value } from "../values/value.js";
import type { ColumnEvidence, Evidence, Finder } from "./evidence.js";
import { dayMonthSwap } from "./kinds/day-month-swap.js";
import { emptiedColumn } from "./kinds/emptied-column.js";
import { newKeys } from "./kinds/new-keys.js";
import { rowCount } from "./kinds/row-count.js";
import { scale } from "./kinds/scale.js";
import { shape } from "./kinds/shape.js";
import { stale } from "./kinds/stale.js";
import { swappedColumns } from "./kinds/swapped-columns.js";
import type { RowSample, SampledRow } from "./row-sample.js";
import { medianMove } from "./scale/rows.js";
import { rounded } from "./spread.js";
import { type ColumnStatistics, ENOUGH_ROWS, isFilled, type Statistics, statisticsOf } from "./statistics.js";

/** A column gets only its first finding, so a cause comes before what it would look like to the others. */
const FINDERS: Record<CheckKind, Finder> = {
  ROW_COUNT: rowCount,
  NEW_KEYS: newKeys,
  SWAPPED_COLUMNS: swappedColumns,
  DAY_MONTH_SWAP: dayMonthSwap,
  STALE: stale,
  EMPTIED_COLUMN: emptiedColumn,
  SCALE: scale,
  SHAPE: shape,
};

/** How many of a provider's imports make its past: two weeks of nightly files, and one more. */
export const HISTORY = 15;

export interface Landed {
  readonly isWholeStock: boolean;
  readonly statistics: Statistics;
}

/** One dataset's part in an import, and what is stored of its provider. */
export interface Case extends Pick<Evidence, "isWholeStock" | "liveRows" | "repeats" | "brokenLine"> {
  readonly dataset: Dataset;
  readonly sample: RowSample;
  /** The statistics of the sample, if they have been worked out already. */
  readonly described?: Statistics;
  /** Newest first. */
  readonly landed: readonly Landed[];
  /** Each sampled row whose key was looked up, with the live row's values if there is one. */
  readonly lookups: readonly { readonly row: SampledRow; readonly live: readonly Value[] | undefined }[];
  readonly ignored: readonly CheckKind[];
}

/** What is unusual about the rows, and the statistics by which to judge later ones. */
export function judge(facts: Case): { checks: Check[]; statistics: Statistics } {
  const { dataset, sample, landed, lookups, isWholeStock, liveRows = 0 } = facts;
  const knowsKeys = isWholeStock && Math.min(lookups.length, liveRows) >= ENOUGH_ROWS;
  const now = {
    ...(facts.described ?? statisticsOf(dataset, sample)),
    newKeys: knowsKeys ? rounded(shareOf(lookups, ({ live }) => !live)) : undefined,
  };
  const columns = columnsOf(facts, now);
  const against = (past: readonly Landed[]) => find(facts, now, columns, past);

  // A stock and a file of changes differ by nature, so each is compared with its own kind if it can be.
  const own = landed.filter((one) => one.isWholeStock === isWholeStock);
  const others = landed.filter((one) => one.isWholeStock !== isWholeStock && hasValues(one));
  let checks = against(own);
  if (others.length > 0 && !own.some(hasValues)) {
    checks = [...checks.filter(({ column }) => !column), ...against(others).filter(({ column }) => column)];
  } else if (checks.length > 0 && others.length > 0 && landed.find(hasValues) === others[0]) {
    // What the other kind has brought since is the new normal too.
    const still = against([others[0]]);
    checks = checks.filter(({ column }) => !column || still.some((check) => check.column === column));
  }
  return { checks, statistics: { ...now, columns: columns.map((one) => ({ ...one.now, moved: medianMove(one) })) } };
}

const hasValues = ({ statistics }: Landed): boolean => statistics.columns.length > 0;

function columnsOf({ dataset, sample, lookups }: Case, { columns }: Statistics): ColumnEvidence[] {
  const found = lookups.flatMap(({ row, live }) => (live ? { row, live } : []));
  const positions = new Map(dataset.columns.map(({ name }, at) => [name, at]));
  return columns.map((now) => {
    const at = positions.get(now.name) ?? 0;
    const matched =
      found.length < ENOUGH_ROWS ? [] : found.map(({ row, live }) => ({ before: live[at], after: row.values[at] }));
    const kept = matched.filter(({ before, after }) => isFilled(after) && before === after);
    return {
      name: now.name,
      isKey: dataset.key.includes(at),
      now,
      past: [],
      values: sample.rows.map(({ values }) => values[at]),
      matched,
      isSteady: kept.length > now.filled * 0.98,
    };
  });
}

function find(facts: Case, now: Statistics, columns: readonly ColumnEvidence[], landed: readonly Landed[]): Check[] {
  const { dataset, isWholeStock, liveRows, repeats, brokenLine, ignored } = facts;
  const past = landed.map(({ statistics }) => statistics);
  const pasts = new Map(columns.map(({ name }) => [name, [] as ColumnStatistics[]]));
  for (const earlier of past) for (const column of earlier.columns) pasts.get(column.name)?.push(column);
  let open = columns.map((column) => ({
    ...column,
    past: pasts.get(column.name)?.filter(({ type }) => type === column.now.type) ?? [],
  }));
  const checks: Check[] = [];
  for (const [kind, finder] of Object.entries(FINDERS) as [CheckKind, Finder][]) {
    if (ignored.includes(kind)) continue;
    const found = finder({
      dataset: dataset.name,
      isWholeStock,
      now,
      past,
      liveRows,
      repeats,
      brokenLine,
      columns: open,
    });
    checks.push(...found.map((finding) => ({ kind, dataset: dataset.name, ...finding })));
    open = open.filter(({ name }) => !found.some(({ column }) => column === name));
  }
  return checks;
}
