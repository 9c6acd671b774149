import type { Finder } from "../evidence.js";
import { percent } from "../figures.js";
import { departs, difference } from "../history.js";

const MOSTLY = 0.6;

export const newKeys: Finder = ({ dataset, now: { rows, newKeys: share }, past, liveRows = 0 }) => {
  if (share === undefined || share < MOSTLY) return [];
  const kept = Math.min(liveRows, Math.round((1 - share) * rows));
  // A stock that keeps its old keys has only grown.
  if (kept > liveRows / 2) return [];
  const usual = past.flatMap((earlier) => earlier.newKeys ?? []);
  if (usual.length > 0 && !departs(share, usual, difference, 0.25)) return [];
  return [
    {
      text: `Most keys of ${dataset} are new, as in another provider's file: ${percent(share)} of them are not live, and ${percent(1 - kept / liveRows)} of the live ones would go.`,
      measure: "Rows",
      chart: [
        { label: "With a live key", before: liveRows, after: kept },
        { label: "With a new key", before: 0, after: rows - kept },
      ],
    },
  ];
};
