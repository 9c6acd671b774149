import { quoted } from "../../messages/message.js";
import { shareOf } from "../../values/share.js";
import type { ColumnEvidence, Finder, Finding } from "../evidence.js";
import { dayText, figure, percent, shareBar, shareChart, spreadChart } from "../figures.js";
import { departs, noiseOf } from "../history.js";
import { MEASURES, type Measure } from "../likeness.js";
import { MIDDLE } from "../number-statistics.js";
import { quantile, shareUpTo } from "../spread.js";
import { type ColumnStatistics, filledShare, isFilled } from "../statistics.js";

type Pair = readonly [ColumnEvidence, ColumnEvidence];

/** Every two suspects are compared, so their number is bounded. */
const MOST_SUSPECTS = 40;

export const swappedColumns: Finder = ({ columns }) => {
  const unsteady = columns.filter(({ isSteady, past }) => !isSteady && past.length > 0);
  const pairs = [
    ...pairsOf(columns.filter(hasChangedRows)).filter(tradedValues),
    ...pairsOf(unsteady.filter((column) => MEASURES.some((measure) => hasLeft(column, measure)))).filter(tradedLooks),
    ...unsteady.flatMap((column) => tradedOrder(column, unsteady)),
  ];
  const found = new Map<ColumnEvidence, Finding>();
  for (const [a, b] of pairs) {
    if (!found.has(a) && !found.has(b)) found.set(a, finding(a, b)).set(b, finding(b, a));
  }
  return [...found.values()];
};

const pairsOf = (columns: readonly ColumnEvidence[]): Pair[] =>
  columns.slice(0, MOST_SUSPECTS).flatMap((a, at, all) => all.slice(at + 1).map((b): Pair => [a, b]));

const hasChangedRows = ({ matched }: ColumnEvidence): boolean =>
  matched.filter(({ before, after }) => after !== undefined && before !== after).length >= 10;

/** Matched rows have each value in the other's column. */
function tradedValues([a, b]: Pair): boolean {
  const telling = a.matched.flatMap((one, at) =>
    String(one.before) === String(b.matched[at].before) ? [] : { one, other: b.matched[at] },
  );
  const share = (from: "one" | "other", to: "one" | "other") =>
    shareOf(telling, (row) => String(row[to].after) === String(row[from].before));
  const [there, back] = [share("one", "other"), share("other", "one")];
  return telling.length >= 10 && Math.min(there, back) >= 0.7;
}

const leastFor = ({ now, past }: ColumnEvidence, { least, noises }: Measure): number =>
  Math.max(least, noises * noiseOf(now.filled || now.carried, past[0].filled || past[0].carried));

const hasLeft = (column: ColumnEvidence, measure: Measure): boolean =>
  departs(column.now, column.past, measure.distance, leastFor(column, measure));

/** By some measure each has left its own past for the other's, and by none is either clearly more like its own. */
function tradedLooks([a, b]: Pair): boolean {
  // Flags that mark the groups of a sorted file take turns.
  if ([a, b].every(({ now, past }) => now.distinct <= 2 && past[0].distinct <= 2 && now.isClustered && now.numbers))
    return false;
  const sides = (measure: Measure) =>
    [
      [a, b],
      [b, a],
    ].map(([column, other]) => ({
      column,
      own: measure.distance(column.now, column.past[0]),
      across: measure.distance(column.now, other.past[0]),
    }));
  const speaksFor = (measure: Measure) =>
    sides(measure).every(({ column, own, across }) => across <= own * 0.4 && hasLeft(column, measure));
  const speaksAgainst = (measure: Measure) =>
    sides(measure).some(({ column, own, across }) => across > own + leastFor(column, measure));
  return MEASURES.some(speaksFor) && !MEASURES.some(speaksAgainst);
}

/** Columns such as a low and a high look alike, but one was mostly the greater, and now the other is by as much. */
function tradedOrder(column: ColumnEvidence, columns: readonly ColumnEvidence[]): Pair[] {
  return (column.now.gaps ?? []).flatMap(([name, gap]): Pair[] => {
    const ratioIn = ({ gaps }: ColumnStatistics) => (gaps?.find((one) => one[0] === name)?.[1] ?? 0) / -gap;
    const other = columns.find((one) => one.name === name);
    const last = ratioIn(column.past[0]);
    if (!other || last < 1 / 2 || last > 2 || column.past.some((earlier) => ratioIn(earlier) <= 0)) return [];
    const [now, theirs] = [column.now.numbers?.sizes, other.past[0].numbers?.sizes];
    // A flipped sign or a factor may reverse the order too.
    const isApart = now && theirs && Math.abs(now.logs[MIDDLE] - theirs.logs[MIDDLE]) > 1;
    if (isApart || (now && theirs && Math.abs(now.negative - theirs.negative) > 0.5)) return [];
    return MEASURES.some(({ distance }) => isNearerHome(column, other, distance)) ? [] : [[column, other]];
  });
}

/** Two columns also trade their order when one stays and the other passes it. */
const isNearerHome = (a: ColumnEvidence, b: ColumnEvidence, distance: Measure["distance"]): boolean =>
  distance(a.now, b.past[0]) > distance(a.now, a.past[0]) + 0.3 ||
  distance(b.now, a.past[0]) > distance(b.now, b.past[0]) + 0.3;

function finding(column: ColumnEvidence, other: ColumnEvidence): Finding {
  const { name, now, past, matched, values } = column;
  const start = `${name} and ${other.name} look swapped`;
  const [last] = past;
  if (now.numbers && last?.numbers) {
    const [was, is] = [last.numbers, now.numbers].map(({ spread }) => figure(quantile(spread, 0.5)));
    const text = `${start}: the median of ${name} was ${was} and is ${is}, like that of ${other.name} before.`;
    return { column: name, text, ...spreadChart(name, last.numbers.spread, now.numbers.spread) };
  }
  if (now.days && last?.days) {
    const [was, is] = [quantile(last.days, 0.5), quantile(now.days, 0.5)];
    const bar = shareBar(`Up to ${dayText(was)}`, shareUpTo(last.days, was), shareUpTo(now.days, was));
    const text = `${start}: the median of ${name} was ${dayText(was)} and is ${dayText(is)}, like that of ${other.name} before.`;
    return { column: name, text, ...shareChart("dates", bar) };
  }
  const example = values.find(isFilled);
  const has = example === undefined ? "is empty" : `has values such as ${quoted(String(example))}`;
  const text = `${start}: ${name} ${has}, like ${other.name} before.`;
  if (now.text && last?.text)
    return { column: name, text, ...spreadChart("Characters", last.text.lengths, now.text.lengths) };
  if (last)
    return { column: name, text, ...shareChart("rows", shareBar("Filled", filledShare(last), filledShare(now))) };
  const kept = shareOf(matched, ({ before, after }) => before === after);
  const rows = `${text} Only ${percent(kept)} of the matched rows keep their value.`;
  return { column: name, text: rows, ...shareChart("matched rows", shareBar("With the live value", 1, kept)) };
}
