import type { ColumnEvidence, Evidence, Finder, Finding } from "../evidence.js";
import { dayText, shareBar, shareChart } from "../figures.js";
import { greatest, quantile, shareUpTo } from "../spread.js";
import { type ColumnStatistics, ENOUGH_ROWS, type Statistics } from "../statistics.js";

/** A small file may well come back to an earlier state. */
export const stale: Finder = (evidence) => {
  if (!evidence.isWholeStock || evidence.now.rows < ENOUGH_ROWS) return [];
  const repeated = repeatedFile(evidence);
  return repeated ? [repeated] : evidence.columns.flatMap(goesBack).slice(0, 1);
};

function repeatedFile({ dataset, repeats, now, past, liveRows }: Evidence): Finding | undefined {
  // Rows are sampled by their place, so an old file that was only saved anew has its old statistics.
  const isResaved =
    past.length > 1 && sameColumns(now, past[0]) <= 0.5 && past.some((earlier) => sameColumns(now, earlier) === 1);
  if (repeats === undefined && !isResaved) return undefined;
  const what = repeats === undefined ? "has the rows of an earlier one" : `is the same as that of import ${repeats}`;
  return {
    text: `This file ${what}, and newer ones have landed since. It would undo their changes to ${dataset}.`,
    measure: "Rows",
    chart: [{ label: dataset, before: liveRows ?? past[0]?.rows ?? 0, after: now.rows }],
  };
}

const signature = ({ name, filled, distinct, common, numbers, days, text }: ColumnStatistics): string =>
  JSON.stringify([name, filled, distinct, common, numbers, days, text]);

/** The share of columns that two imports of one size have exactly alike. */
function sameColumns(a: Statistics, b: Statistics): number {
  if (a.rows !== b.rows || a.columns.length !== b.columns.length) return 0;
  return a.columns.filter((column, at) => signature(column) === signature(b.columns[at])).length / a.columns.length;
}

/** Dates that have risen with every file, and now end before the last two did. */
function goesBack({ name, now, past }: ColumnEvidence): Finding[] {
  const spreads = past.flatMap(({ days }) => (days ? [days] : []));
  if (!now.days || now.filled < ENOUGH_ROWS || spreads.length < 3) return [];
  const [last, beforeLast] = spreads;
  const newest = greatest(now.days);
  const hasRisen = spreads
    .slice(1)
    .every((earlier, at) => [0.5, 1].every((share) => quantile(spreads[at], share) > quantile(earlier, share)));
  const later = 1 - shareUpTo(last, newest);
  if (!hasRisen || newest > greatest(beforeLast) || later < 0.25 || now.distinct < past[0].distinct / 2) return [];
  return [
    {
      column: name,
      text: `This file looks older than the last: ${name} has risen with every file, up to ${dayText(greatest(last))}, and now ends at ${dayText(newest)}.`,
      ...shareChart("dates", shareBar(`After ${dayText(newest)}`, later, 0)),
    },
  ];
}
