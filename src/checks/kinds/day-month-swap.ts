import { eachColumn } from "../evidence.js";
import { percent, shareBar, shareChart } from "../figures.js";

const exchanged = (day: string): string => `${day.slice(0, 5)}${day.slice(8, 10)}-${day.slice(5, 7)}`;

export const dayMonthSwap = eachColumn(({ name, now, matched }) => {
  if (!now.days) return undefined;
  const open = matched.flatMap(({ before, after }) => {
    if (typeof before !== "string" || typeof after !== "string") return [];
    const day = before.slice(0, 10);
    return day.slice(8) <= "12" && exchanged(day) !== day ? { before: day, after: after.slice(0, 10) } : [];
  });
  const swapped = open.filter(({ before, after }) => after === exchanged(before));
  const share = swapped.length / open.length;
  if (swapped.length < 4 || share < 0.25) return undefined;
  const [{ before, after }] = swapped;
  // A monthly file may truly go from 4 March to 3 April.
  const isOneStep = swapped.every((match) => match.before === before);
  if (isOneStep && after > before && Date.parse(after) - Date.parse(before) < 32 * 86_400_000) return undefined;
  return {
    text: `${name} has day and month exchanged in ${percent(share)} of the matched rows where that is possible: ${before} is now ${after}. Check the option dateOrder.`,
    ...shareChart("matched dates", shareBar("In the same order", 1, 1 - share), shareBar("Exchanged", 0, share)),
  };
});
