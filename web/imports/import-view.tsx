import { useState } from "preact/hooks";
import { hasEnded, type Import } from "../../src/client/browser.js";
import { bytes, MODES, moment } from "../format.js";
import { FileReading } from "../parts/file-reading.js";
import { Failure, Loading } from "../parts/states.js";
import { Title } from "../parts/title.js";
import { href } from "../route.js";
import { useSession } from "../session.js";
import type { Uploader } from "../upload/use-uploader.js";
import { useLoad } from "../use-load.js";
import { Changes } from "./changes.js";
import { Outcome } from "./outcome.js";
import { Problems } from "./problems.js";
import { RevertDialog } from "./revert.js";
import { isLive, Status } from "./status.js";

export function ImportView({ id, uploader }: { id: string; uploader: Uploader }) {
  const { client, mayWrite } = useSession();
  const [latest, setLatest] = useState<Import>();
  const [isReverting, setReverting] = useState(false);
  const { error, reload } = useLoad(
    async (call) => {
      for await (const update of client.follow(id, call)) setLatest(update);
    },
    [id],
  );
  if (error) {
    return (
      <>
        <Title text={`Import ${id}`} />
        <Failure error={error} retry={reload} />
      </>
    );
  }
  if (!latest) return <Loading />;
  const { fileName, provider, providerName, mode, totalBytes, createdAt, datasets, files } = latest;
  const facts = [`Import ${id}`, providerName, MODES[mode].label, totalBytes && bytes(totalBytes), moment(createdAt)];
  return (
    <>
      <div class="spread">
        <Title text={fileName ?? `Import ${id}`}>
          <Status of={latest} /> {facts.filter(Boolean).join(" · ")}
        </Title>
        <div class="actions">
          {isLive(latest) && (
            <a class="button" href={href("rows", { dataset: datasets[0], provider })}>
              View rows
            </a>
          )}
          {mayWrite && hasEnded(latest) && (
            <a class="button" href={href("upload")}>
              New upload
            </a>
          )}
          {mayWrite && isLive(latest) && (
            <button type="button" onClick={() => setReverting(true)}>
              Revert
            </button>
          )}
        </div>
      </div>
      <Outcome of={latest} uploader={uploader} />
      {hasEnded(latest) && <Problems of={latest} />}
      {isLive(latest) && <Changes of={latest} />}
      {files[0]?.mapping.length > 0 && (
        <section class="card">
          <h2>How the {files.length > 1 && "first "}file was read</h2>
          <FileReading file={files[0]} />
        </section>
      )}
      {isReverting && <RevertDialog of={latest} onClose={() => setReverting(false)} onReverted={reload} />}
    </>
  );
}
