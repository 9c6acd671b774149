import { quoted } from "../../messages/message.js";
import { TYPES } from "../../values/column-types.js";
import { type ColumnEvidence, eachColumn } from "../evidence.js";
import { percent, shareBar, shareChart } from "../figures.js";
import { departs, difference, noiseOf } from "../history.js";
import { greatest, least } from "../spread.js";
import { type ColumnStatistics, checksumOf, ENOUGH_ROWS, filledShare, isFilled } from "../statistics.js";

export const emptiedColumn = eachColumn(
  (column, { isWholeStock }) => mostlyEmpty(column, isWholeStock) ?? oneValue(column, isWholeStock),
);

function mostlyEmpty({ name, now, past }: ColumnEvidence, isWholeStock: boolean) {
  const shares = past.map(filledShare);
  const [after, before = 0] = [filledShare(now), shares[0]];
  if (after >= 0.5 || after > before / 2) return undefined;
  // A stock's sparse column counts too, if nothing at all is left of it.
  const isWiped = isWholeStock && after === 0 && before * now.carried >= 15 && past[0].filled >= 15;
  const fall = isWiped ? 0.2 : Math.max(0.4, 2 * noiseOf(now.carried, past[0]?.carried ?? 0));
  if (!departs(after, shares, difference, fall)) return undefined;
  return {
    text: `${name} is ${after === 0 ? "empty" : "mostly empty"}: it had a value in ${percent(before)} of the rows, and has one in ${percent(after)}.`,
    ...shareChart("rows", shareBar("Filled", before, after), shareBar("Empty", 1 - before, 1 - after)),
  };
}

const topShare = ({ common }: ColumnStatistics): number => common[0]?.[1] ?? 0;

function oneValue({ name, now, past: all, values }: ColumnEvidence, isWholeStock: boolean) {
  const past = all.filter(({ filled }) => filled >= ENOUGH_ROWS / 2);
  const [last] = past;
  if (!last || now.filled < ENOUGH_ROWS / 2 || topShare(now) < 0.98) return undefined;
  const [[checksum, after]] = now.common;
  // Rows that come in groups, such as by region, may all be of one group.
  if (last.isClustered && !isWholeStock && last.distinct < 10) return undefined;
  const fall = Math.max(last.isClustered ? (isWholeStock ? 0.3 : 0.5) : 0.15, 1.5 * noiseOf(now.filled, last.filled));
  if (!departs(after, past.map(topShare), difference, fall)) return undefined;
  // Every row may bear the day on which the file was made.
  if (now.type === "date" && now.days && last.days && least(now.days) >= greatest(last.days)) return undefined;
  const value = values.filter(isFilled).find((one) => checksumOf(one) === checksum) ?? "";
  const shown = quoted(TYPES[now.type].toText?.(value) ?? String(value));
  return {
    text: `${name} has one value throughout: ${shown} is in ${percent(after)} of the filled rows, and ${last.common.length > 0 ? `no value was in more than ${percent(topShare(last))}` : "they all used to differ"}.`,
    ...shareChart(
      "values",
      shareBar("The commonest value", topShare(last), after),
      shareBar("Other values", 1 - topShare(last), 1 - after),
    ),
  };
}
