import { useState } from "preact/hooks";
import { hasEnded, type Import } from "../../src/client/browser.js";
import { Corrections } from "../corrections/corrections.js";
import { bytes, MODES, moment } from "../format.js";
import { FileReading } from "../parts/file-reading.js";
import { Fold } from "../parts/fold.js";
import { Failure, Loading } from "../parts/states.js";
import { Title } from "../parts/title.js";
import { Findings } from "../review/finding.js";
import { Review } from "../review/review.js";
import { href } from "../route.js";
import { useSession } from "../session.js";
import type { Uploader } from "../upload/use-uploader.js";
import { WaitingFiles } from "../upload/waiting-files.js";
import { useLoad, useRefresh } from "../use-load.js";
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
  useRefresh(reload, latest?.status === "HELD" && latest);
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
  const read = files.filter(({ mapping }) => mapping.length > 0);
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
          {mayWrite && latest.revertible && (
            <button type="button" onClick={() => setReverting(true)}>
              Revert
            </button>
          )}
        </div>
      </div>
      {latest.status === "HELD" ? (
        <Review of={latest} onDecided={reload} />
      ) : (
        <Outcome of={latest} uploader={uploader} />
      )}
      {latest.decidedAt && (
        <p class="muted">
          {latest.status === "CANCELLED" ? "Discarded" : "Approved"} by {latest.decidedBy} on {moment(latest.decidedAt)}
          .
        </p>
      )}
      {latest.status !== "HELD" && latest.checks.length > 0 && (
        <section class="card" aria-label="Unlike the earlier files">
          <h2>Unlike the earlier files</h2>
          <Findings of={latest} />
        </section>
      )}
      {hasEnded(latest) && <WaitingFiles uploader={uploader} />}
      {mayWrite && isLive(latest) && latest.rejectedUrl && <Corrections of={latest} onSent={reload} />}
      {hasEnded(latest) && <Problems of={latest} />}
      {(isLive(latest) || latest.status === "HELD") && <Changes of={latest} />}
      {read.length > 0 && (
        <section class="card">
          <h2>How the {read.length > 1 ? "files were" : "file was"} read</h2>
          {read.length === 1 ? (
            <FileReading file={read[0]} />
          ) : (
            read.map((file, at) => (
              <Fold key={at} summary={file.name} startsOpen={at === 0}>
                <FileReading file={file} />
              </Fold>
            ))
          )}
        </section>
      )}
      {isReverting && <RevertDialog of={latest} onClose={() => setReverting(false)} onReverted={reload} />}
    </>
  );
}
