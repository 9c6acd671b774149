import { adviceFor, titleOf } from "../causes.js";
import { FileReading } from "../parts/file-reading.js";
import { Failure, Loading, Notice } from "../parts/states.js";
import { useSession } from "../session.js";
import { useLoad } from "../use-load.js";
import { type Draft, isPartial, previewOf } from "./draft.js";
import { PreviewRows } from "./preview-rows.js";
import { isAmbiguous, Readings } from "./readings.js";
import type { Uploader } from "./use-uploader.js";

const MOST_NOTES = 5;

export function PreviewCard({ draft, uploader }: { draft: Draft; uploader: Uploader }) {
  const { client, datasets } = useSession();
  const { data, error, loading, reload } = useLoad(
    (call) => previewOf(client, draft, call),
    [draft.file, draft.provider, JSON.stringify(draft.options)],
  );
  if (error) return <Failure error={error} retry={reload} />;
  if (!data) return <Loading text="Reading the start of the file…" />;
  const fault = data.error;
  // What the rows and the list of columns show is not said again.
  const shown = new Set([fault, ...data.rows.flatMap(({ problems }) => problems)].map((message) => message?.text));
  const notes = data.messages.filter(({ text, code }) => !shown.has(text) && code !== "DROPPED_COLUMNS");
  return (
    <section class="card" aria-label="Preview" aria-busy={loading}>
      <div class="spread">
        <div>
          <h2>Preview</h2>
          <p class="muted">This is how the start of the file reads. Nothing is stored yet.</p>
        </div>
        <button type="button" class={fault ? "" : "primary"} onClick={() => uploader.send(draft)}>
          {fault ? "Upload anyway" : "Upload file"}
        </button>
      </div>
      {fault && isAmbiguous(fault) ? (
        <Readings
          draft={draft}
          cause={fault}
          note={isPartial(draft) ? "The rest of the file may settle it, so you can also upload it as it is." : ""}
          onChoose={uploader.change}
        />
      ) : (
        fault && (
          <Notice tone="bad" title={titleOf(fault.code)}>
            <p>{fault.text}</p>
            {data.rows.length === 0 && <p>{adviceFor(fault.code)}</p>}
          </Notice>
        )
      )}
      <FileReading file={data.file} />
      {notes.length > 0 && (
        <ul class="notes">
          {notes.slice(0, MOST_NOTES).map(({ severity, text }) => (
            <li key={text} class={severity === "INFO" ? "plain" : "warn"}>
              {text}
            </li>
          ))}
          {notes.length > MOST_NOTES && <li class="plain">There are more. The result lists them all.</li>}
        </ul>
      )}
      {datasets.map((dataset) => (
        <PreviewRows key={dataset.name} dataset={dataset} preview={data} />
      ))}
    </section>
  );
}
