import type { Import } from "../../src/client/browser.js";
import { plainWords } from "../plain-words.js";

type Check = Import["checks"][number];

const figure = (value: number): string => value.toLocaleString("en", { maximumFractionDigits: 2 });

/** A finding's sentence, beside a chart of how things were and how this file has them. */
function Finding({ of: { text, measure, chart } }: { of: Check }) {
  const values = chart.flatMap(({ before, after }) => [before, after]);
  const [least, most] = [Math.min(0, ...values), Math.max(0, ...values)];
  const place = (value: number) => (100 * (value - least)) / (most - least || 1);
  const bar = (kind: string, name: string, value: number) => (
    <td class={kind}>
      <span class="unseen">{name} </span>
      <svg aria-hidden="true">
        <rect
          x={`${Math.min(place(0), place(value), 99.5)}%`}
          width={`${Math.max(Math.abs(place(value) - place(0)), 0.5)}%`}
          height="100%"
          rx={2}
        />
      </svg>
      <span>{figure(value)}</span>
    </td>
  );
  return (
    <figure class="finding">
      <figcaption>{plainWords(text)}</figcaption>
      {chart.length > 0 && (
        <table>
          <caption>
            {measure} <span class="key before">Before</span> <span class="key after">This file</span>
          </caption>
          <tbody>
            {chart.map(({ label, before, after }, at) => (
              <tr key={at}>
                <th scope="row">{label}</th>
                {bar("before", "Before", before)}
                {bar("after", "This file", after)}
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </figure>
  );
}

export function Findings({ of }: { of: Import }) {
  return (
    <div class="findings">
      {of.checks.map((check) => (
        <Finding key={check.text} of={check} />
      ))}
    </div>
  );
}
