import type { Message, Preview } from "../../src/client/browser.js";
import { adviceFor, isAboutColumns, titleOf } from "../causes.js";
import { Notice } from "../parts/states.js";
import { plainWords } from "../plain-words.js";
import { type Draft, isPartial } from "./draft.js";
import { isAmbiguous, Readings } from "./readings.js";
import { Remedies } from "./remedies.js";

const MOST_NOTES = 5;
const CHECK_COLUMNS = "Check the provider above, and where each column goes below.";

interface Props {
  preview: Preview;
  draft: Draft;
  onChange: (draft: Draft) => void;
}

/** Cells under the wrong columns fail in ways that blame the cells, so a doubt about the header is put first. */
export function rootCause(error: Message, messages: readonly Message[]): Message {
  const mayFollow = isAmbiguous(error) || error.code === "NO_VALID_ROWS" || error.code === "TOO_MANY_REJECTED";
  const doubt = messages.find(
    ({ severity, code }) => severity === "WARNING" && /^(UNKNOWN|POSSIBLE)_HEADER$/.test(code),
  );
  return (mayFollow && doubt) || error;
}

/** What keeps the file from loading, and what else is worth a look, each with its answers. */
export function PreviewNotes({ preview, draft, onChange }: Props) {
  const { error, messages, rows } = preview;
  const fault = error && rootCause(error, messages);
  // What the rows and the list of columns show is not said again.
  const shown = new Set([error, fault, ...rows.flatMap(({ problems }) => problems)].map((message) => message?.text));
  const notes = messages.filter(({ text, code }) => !shown.has(text) && code !== "DROPPED_COLUMNS");
  return (
    <>
      {fault && isAmbiguous(fault) ? (
        <Readings
          draft={draft}
          cause={fault}
          note={isPartial(draft) ? "The rest of the file may settle it, so you can also upload it as it is." : ""}
          onChoose={onChange}
        />
      ) : (
        fault && (
          <Notice tone="bad" title={titleOf(fault.code)}>
            {plainWords(fault.text) !== `${titleOf(fault.code)}.` && <p>{plainWords(fault.text)}</p>}
            {rows.length === 0 && <p>{isAboutColumns(fault) ? CHECK_COLUMNS : adviceFor(fault.code)}</p>}
            <Remedies cause={fault} draft={draft} onChoose={onChange} />
          </Notice>
        )
      )}
      {notes.length > 0 && (
        <ul class="notes">
          {notes.slice(0, MOST_NOTES).map((note, at) => (
            <li key={note.text} class={note.severity === "INFO" ? "plain" : "warn"}>
              {plainWords(note.text)}
              {note.severity !== "INFO" && notes.findIndex(({ code }) => code === note.code) === at && (
                <Remedies cause={note} draft={draft} onChoose={onChange} />
              )}
            </li>
          ))}
          {notes.length > MOST_NOTES && <li class="plain">There are more. The result lists them all.</li>}
        </ul>
      )}
    </>
  );
}
