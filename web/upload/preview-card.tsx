import type { Provider } from "../../src/client/browser.js";
import { FileFacts } from "../parts/file-reading.js";
import { Failure, Loading } from "../parts/states.js";
import { useSession } from "../session.js";
import { useLoad } from "../use-load.js";
import { ColumnMatching } from "./column-matching.js";
import { type Draft, previewOf, withOptions } from "./draft.js";
import { fileColumns } from "./mapping.js";
import { PreviewNotes } from "./preview-notes.js";
import { PreviewRows } from "./preview-rows.js";
import { SheetChoice } from "./sheet-choice.js";
import type { Uploader } from "./use-uploader.js";

interface Props {
  draft: Draft;
  provider: Provider;
  uploader: Uploader;
}

export function PreviewCard({ draft, provider, uploader }: Props) {
  const { client, datasets } = useSession();
  const { data, error, loading, reload } = useLoad(
    (call) => previewOf(client, draft, call),
    [draft.file, draft.provider, JSON.stringify(draft.options)],
  );
  if (error) {
    return (
      <Failure error={error} retry={reload}>
        {draft.options.mapping && (
          <button type="button" onClick={() => uploader.change(withOptions(draft, { mapping: undefined }))}>
            Undo my choices
          </button>
        )}
      </Failure>
    );
  }
  if (!data) return <Loading text="Reading the start of the file…" />;
  const dataset = datasets.find(({ name }) => name === provider.datasets[0]);
  const columns = fileColumns(data, [draft.options.mapping ?? []].flat());
  return (
    <section class="card" aria-label="Preview" aria-busy={loading}>
      <div class="spread">
        <div>
          <h2>Preview</h2>
          <p class="muted">
            {draft.isSample
              ? "These rows are made up, so they can be tried but not stored."
              : "This is how the start of the file reads. Nothing is stored yet."}
          </p>
        </div>
        <div class="actions">
          <button
            type="button"
            class={draft.isSample ? "primary" : ""}
            onClick={() => uploader.send(draft, { dryRun: true })}
          >
            Try without storing
          </button>
          {!draft.isSample && (
            <button type="button" class={data.error ? "" : "primary"} onClick={() => uploader.send(draft)}>
              {data.error ? "Upload anyway" : "Upload file"}
            </button>
          )}
        </div>
      </div>
      <SheetChoice file={data.file} draft={draft} onChange={uploader.change} />
      <PreviewNotes preview={data} draft={draft} onChange={uploader.change} />
      <FileFacts file={data.file} />
      {dataset && columns.length > 0 ? (
        <ColumnMatching
          draft={draft}
          preview={data}
          columns={columns}
          provider={provider}
          dataset={dataset}
          onChange={uploader.change}
          onSaved={reload}
        />
      ) : (
        datasets.map((one) => <PreviewRows key={one.name} dataset={one} preview={data} />)
      )}
    </section>
  );
}
