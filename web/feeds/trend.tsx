import type { Feed } from "../../src/client/browser.js";
import { count, counted, moment } from "../format.js";

const [BARS, HEIGHT] = [14, 24];

/** A bar for the rows of each of a provider's last files, the newest on the right. */
export function Trend({ points }: { points: Feed["trend"] }) {
  const most = Math.max(...points.map(({ rowCount }) => rowCount), 1);
  const label = `Rows in the last ${counted(points.length, "file")}: ${points.map(({ rowCount }) => count(rowCount)).join("; ")}`;
  return (
    <svg class="trend" viewBox={`0 0 ${BARS * 8} ${HEIGHT}`} role="img" aria-label={label}>
      {points.map(({ importId, landedAt, rowCount }, at) => {
        const height = Math.max((rowCount / most) * HEIGHT, 1);
        return (
          <rect key={importId} x={at * 8} y={HEIGHT - height} width={6} height={height} rx={1}>
            <title>{`${moment(landedAt)}: ${counted(rowCount, "row")}`}</title>
          </rect>
        );
      })}
    </svg>
  );
}
