import type { ImportOptions, Message, Preview } from "../../src/client/browser.js";
import { titleOf } from "../causes.js";
import { valueText } from "../format.js";
import { Notice } from "../parts/states.js";
import { plainWords } from "../plain-words.js";
import { useSession } from "../session.js";
import { useLoad } from "../use-load.js";
import { type Draft, previewOf, withOptions } from "./draft.js";

const READINGS: Record<string, { label: string; pattern: string; options: ImportOptions }[]> = {
  AMBIGUOUS_DATE: [
    { label: "Day first", pattern: "31/12/2024", options: { dateOrder: "DMY" } },
    { label: "Month first", pattern: "12/31/2024", options: { dateOrder: "MDY" } },
  ],
  AMBIGUOUS_NUMBER: [
    { label: "Decimal point", pattern: "1,234.56", options: { decimalMark: "." } },
    { label: "Decimal comma", pattern: "1.234,56", options: { decimalMark: "," } },
  ],
};

export const isAmbiguous = ({ code }: Message): boolean => code in READINGS;

interface Props {
  draft: Draft;
  cause: Message;
  note: string;
  onChoose: (draft: Draft) => void;
}

/** Shows both ways to read a date or number, each as the server itself reads it. */
export function Readings({ draft, cause, note, onChoose }: Props) {
  const { client } = useSession();
  const readings = READINGS[cause.code];
  const { data: examples, loading } = useLoad(
    (call) => {
      // A file may be ambiguous in both ways, and the other must not keep these rows from showing.
      const settled = withOptions(draft, { dateOrder: "DMY", decimalMark: "." });
      const read = ({ options }: (typeof readings)[number]) => previewOf(client, withOptions(settled, options), call);
      return Promise.all(readings.map(async (reading) => exampleIn(await read(reading), cause)));
    },
    [draft.file, draft.provider, cause.text],
  );
  if (!loading && examples?.every((example) => example === MISFIT)) {
    return (
      <Notice tone="bad" title={`“${cause.value}” does not fit ${cause.column}`}>
        <p>
          Line {cause.line} has it, and it does not fit however it is read. Check that the right column of the file goes
          to {cause.column}. If it does, say how the file is written, and only that record is rejected.
        </p>
        <div class="actions">
          {readings.map(({ label, pattern, options }) => (
            <button key={label} type="button" onClick={() => onChoose(withOptions(draft, options))}>
              {label}, as in {pattern}
            </button>
          ))}
        </div>
      </Notice>
    );
  }
  return (
    <section class="notice warn" aria-label={titleOf(cause.code)}>
      <strong role="status">{titleOf(cause.code)}. Which is right?</strong>
      <p>
        {loading || examples?.every(Boolean)
          ? `Line ${cause.line} has “${cause.value}” under ${cause.column}.`
          : plainWords(cause.text)}{" "}
        {note}
      </p>
      <div class="readings">
        {readings.map(({ label, pattern, options }, at) => (
          <button key={label} type="button" onClick={() => onChoose(withOptions(draft, options))}>
            <b>{(!loading && examples?.[at]) || label}</b>
            <span class="muted">
              {label}, as in {pattern}
            </span>
          </button>
        ))}
      </div>
    </section>
  );
}

const MISFIT = "Would be rejected";

/** The cell in doubt as one preview read it, or nothing if it lies past the previewed rows. */
function exampleIn({ rows }: Preview, { code, line, column, dataset }: Message): string {
  const row = rows.find((one) => one.line === line && one.dataset === dataset);
  // A cell that is rejected keeps its text, which is no reading of it.
  if (row?.problems.some((problem) => problem.column === column)) return MISFIT;
  const text = valueText((row?.values as Record<string, unknown> | undefined)?.[column ?? ""]);
  if (code !== "AMBIGUOUS_DATE" || !/^\d{4}-\d\d-\d\d/.test(text)) return text;
  return new Date(text).toLocaleDateString("en-GB", { dateStyle: "long", timeZone: text[10] ? undefined : "UTC" });
}
