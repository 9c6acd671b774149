import type { Profile } from "../../src/client/browser.js";
import { count, counted, valueText } from "../format.js";

const [BARS, HEIGHT] = [10, 24];

/** A column's histogram, or else its most common values. Without a profile it only keeps its place. */
export function Chart({ profile }: { profile?: Profile["columns"][number] }) {
  if (!profile) return <div class="chart" />;
  const { name, histogram, topValues, distinctCount, nullCount, min, max } = profile;
  const hasRange = histogram.length > 0;
  const bars = hasRange
    ? histogram.map((bin) => ({ label: `${valueText(bin.from)} to ${valueText(bin.to)}`, rows: bin.count }))
    : topValues.map((top) => ({ label: valueText(top.value).slice(0, 80), rows: top.count }));
  const most = Math.max(...bars.map(({ rows }) => rows), 2);
  const range = [...new Set([min, max].map((end) => valueText(end).replace(/T.*/, "")))].join(" – ");
  const caption = distinctCount === 0 ? "no values" : hasRange ? range : `${count(distinctCount)} distinct`;
  const said = bars.map(({ label, rows }) => `${label}: ${counted(rows, "row")}`);
  return (
    <div class="chart">
      <svg
        viewBox={`0 0 ${BARS * 10} ${HEIGHT}`}
        preserveAspectRatio="none"
        role="img"
        aria-label={`${name}: ${caption}`}
      >
        {bars.map(({ rows }, at) => {
          const height = rows && Math.max((rows / most) * HEIGHT, 1.5);
          return (
            <rect key={at} x={at * 10} y={HEIGHT - height} width={hasRange ? 9.4 : 7} height={height}>
              <title>{said[at]}</title>
            </rect>
          );
        })}
      </svg>
      <small>{caption}</small>
      {nullCount > 0 && distinctCount > 0 && <small>{count(nullCount)} empty</small>}
    </div>
  );
}
