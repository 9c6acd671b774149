import { eachColumn } from "../evidence.js";
import { figure, percent, spreadChart } from "../figures.js";
import { DOUBLE, type Rescaling } from "../scale/rescaling.js";
import { rescalingOfRows } from "../scale/rows.js";
import { rescalingOfSpread } from "../scale/spread.js";
import { quantile } from "../spread.js";
import type { ColumnStatistics } from "../statistics.js";

export const scale = eachColumn((column, evidence) => {
  if (column.isKey || column.now.type === "boolean" || [column.now, ...column.past].some(isCode)) return undefined;
  const found = rescalingOfRows(column) ?? (column.isSteady ? undefined : rescalingOfSpread(column, evidence));
  return found && { text: sentence(column.name, found), ...spreadChart(column.name, found.before, found.after) };
});

/** Figures in a text column that are padded, or all of one length, are no amounts. */
const isCode = ({ text }: ColumnStatistics): boolean =>
  text !== undefined &&
  !text.traits.points &&
  (text.traits["leading zeros"] !== undefined || text.lengths.length === 1);

function sentence(name: string, { log, isFlipped, before, after, matched }: Rescaling): string {
  const times = figure(10 ** Math.abs(log), matched && Math.abs(log) < 1 ? 3 : 2);
  const size = `is about ${times} times ${log > 0 ? "what" : "smaller than"} it was`;
  const changes = isFlipped ? ["has changed its sign", ...(Math.abs(log) < DOUBLE ? [] : [size])] : [size];
  const where = matched && matched < 0.9 ? ` in ${percent(matched)} of the rows that match live ones` : "";
  // The median of a column that is mostly 0 shows nothing.
  const ends = isFlipped ? (["least", 0] as const) : (["greatest", 1] as const);
  const [measure, share] = quantile(before, 0.5) === 0 ? ends : ["median", 0.5];
  const [was, is] = [before, after].map((spread) => figure(quantile(spread, share)));
  return `${name} ${changes.join(" and ")}${where}: the ${measure} was ${was} and is ${is}.`;
}
