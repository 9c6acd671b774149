import { counted } from "../../messages/message.js";
import type { Finder } from "../evidence.js";
import { figure } from "../figures.js";
import { departs } from "../history.js";
import { ENOUGH_ROWS } from "../statistics.js";

const FAR = Math.log(1.8);

const distance = (a: number, b: number): number => Math.abs(Math.log((a + 1) / (b + 1)));

export const rowCount: Finder = (evidence) => {
  const found = cutOff(evidence);
  return found.length > 0 ? found : farOff(evidence);
};

/** A loss of any size is suspect if the file stops in the middle of a record. */
const cutOff: Finder = ({ dataset, isWholeStock, now: { rows }, liveRows = 0, brokenLine }) => {
  if (!isWholeStock || brokenLine === undefined || liveRows < ENOUGH_ROWS || rows >= liveRows) return [];
  return [
    {
      text: `The file looks cut off: it ends in the middle of line ${brokenLine}, and has ${counted(rows, "row")} of ${dataset} where ${figure(liveRows, 15)} are live.`,
      measure: "Rows",
      chart: [{ label: dataset, before: liveRows, after: rows }],
    },
  ];
};

const farOff: Finder = ({ dataset, isWholeStock, now: { rows }, past, liveRows }) => {
  const counts = past.length > 0 ? past.map((earlier) => earlier.rows) : liveRows ? [liveRows] : [];
  if (!isWholeStock || !departs(rows, counts, distance, FAR)) return [];
  const [before] = counts;
  // Files of changes may have brought the stock to this size.
  if (liveRows && distance(rows, liveRows) <= FAR) return [];
  // A trial file says nothing of what is usual, and a small stock can double or halve by chance.
  if (before < ENOUGH_ROWS || Math.abs(rows - before) < 3 * Math.sqrt(rows + before)) return [];
  return [
    {
      text: `The file has far ${rows < before ? "fewer" : "more"} rows than usual: ${counted(rows, "row")} of ${dataset}, where there were ${figure(before, 15)}.`,
      measure: "Rows",
      chart: [{ label: dataset, before, after: rows }],
    },
  ];
};
