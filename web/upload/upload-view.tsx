import type { ImportMode } from "../../src/client/browser.js";
import { MODES } from "../format.js";
import { Action, Download } from "../parts/action.js";
import { Select } from "../parts/fields.js";
import { Failure, Notice, Progress } from "../parts/states.js";
import { Title } from "../parts/title.js";
import { href } from "../route.js";
import { useSession } from "../session.js";
import { DropZone } from "./drop-zone.js";
import { PreviewCard } from "./preview-card.js";
import { ReadingOptions } from "./reading-options.js";
import { sampleFile } from "./sample.js";
import type { Uploader } from "./use-uploader.js";
import { WaitingFiles } from "./waiting-files.js";

interface Props {
  uploader: Uploader;
  /** Whether a file is being dragged over the window. */
  isOver: boolean;
}

export function UploadView({ uploader, isOver }: Props) {
  const { file, sending, error, finishedId } = uploader;
  return (
    <>
      <Title text="Upload a file">Every record is either stored, or listed with its line and the reason.</Title>
      {finishedId && (
        <Notice tone="good" title="Your file was sent">
          <a href={href(`imports/${finishedId}`)}>See the result</a>
        </Notice>
      )}
      {error !== undefined && <Failure error={error} />}
      <WaitingFiles uploader={uploader} />
      {sending && file ? (
        <Progress label={`Sending ${file.name}`} done={sending.sentBytes} total={file.size}>
          <button type="button" onClick={sending.cancel}>
            Cancel
          </button>
        </Progress>
      ) : (
        <UploadForm uploader={uploader} isOver={isOver} />
      )}
    </>
  );
}

function UploadForm({ uploader, isOver }: Props) {
  const session = useSession();
  const { client, providers, datasets } = session;
  const { file, options = {}, isSample, change, take } = uploader;
  const provider = providers.find(({ id }) => id === (uploader.provider ?? "default")) ?? providers[0];
  const mode = options.mode ?? provider.mode;
  const hasKey = datasets.some(({ name, key }) => key.length > 0 && provider.datasets.includes(name));
  const modes = Object.entries(MODES).filter(([name]) => hasKey || name === "APPEND" || name === "REPLACE");
  return (
    <>
      <div class="card">
        <DropZone file={file} isOver={isOver} onFiles={take} />
        <div class="fields wide">
          <Select
            label="Provider"
            hint="Who the file is from. This decides its layout."
            value={provider.id}
            choices={providers.map(({ id, name }) => [id, name])}
            onChange={(id) => change({ provider: id, options: { ...options, mode: undefined, mapping: undefined } })}
          />
          <Select
            label="Mode"
            hint={MODES[mode].effect}
            value={mode}
            choices={modes.map(([name, { label }]) => [name, label])}
            onChange={(name) => change({ options: { ...options, mode: name as ImportMode } })}
          />
        </div>
        {file ? (
          <ReadingOptions options={options} onChange={(changed) => change({ options: changed })} />
        ) : (
          <div class="actions">
            <span class="muted">No file at hand?</span>
            <Action class="link" run={async () => take([await sampleFile(session, provider)], true)}>
              Try a sample file
            </Action>
            <Download class="link" address={() => client.templateUrl(provider.id)}>
              Download an empty template
            </Download>
          </div>
        )}
      </div>
      {file && (
        <PreviewCard
          key={file}
          provider={provider}
          draft={{ file, provider: provider.id, options, isSample }}
          uploader={uploader}
        />
      )}
    </>
  );
}
