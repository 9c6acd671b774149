import type { Import, Message } from "../../src/client/browser.js";
import { adviceFor, isAboutColumns, titleOf } from "../causes.js";
import { count, counted, moment } from "../format.js";
import { Action } from "../parts/action.js";
import { Notice, Progress } from "../parts/states.js";
import { plainWords } from "../plain-words.js";
import { href } from "../route.js";
import { useSession } from "../session.js";
import type { Draft } from "../upload/draft.js";
import { rootCause } from "../upload/preview-notes.js";
import { isAmbiguous, Readings } from "../upload/readings.js";
import type { Uploader } from "../upload/use-uploader.js";
import { effectOf } from "./status.js";

/** Where an import stands, and what can be done about it. */
export function Outcome({ of, uploader }: { of: Import; uploader: Uploader }) {
  const { client, mayWrite } = useSession();
  const draft = uploader.sending ? undefined : uploader.sent.get(of.id);
  const { status, error } = of;
  if (status === "QUEUED" || status === "RUNNING") {
    const label = status === "QUEUED" ? "Waiting for its turn" : `Loading: ${counted(of.recordCount, "record")} read`;
    return (
      <Progress label={label} done={of.processedBytes} total={of.totalBytes}>
        {of.waitsFor && (
          <p>
            It follows <a href={href(`imports/${of.waitsFor}`)}>import {of.waitsFor}</a>, which awaits review.
          </p>
        )}
        {mayWrite && <Action run={() => client.cancelImport(of.id)}>Cancel</Action>}
      </Progress>
    );
  }
  if (error) return <Refusal of={of} error={error} draft={draft} uploader={uploader} />;
  if (status === "DUPLICATE") {
    const first = of.waitsFor ?? of.duplicateOf;
    return (
      <Notice tone="plain" title="Nothing changed">
        <p>
          This file {of.waitsFor ? "already awaits review" : "was already loaded"}, as{" "}
          <a href={href(`imports/${first}`)}>import {first}</a>.
        </p>
        {draft && !of.waitsFor && !of.dryRun && (
          <Action run={() => uploader.send(draft, { force: true })}>Load it again anyway</Action>
        )}
      </Notice>
    );
  }
  if (status === "CANCELLED") return <Notice tone="plain" title="This import was cancelled, and nothing was stored" />;
  if (of.revertedAt) {
    return (
      <Notice tone="plain" title="This import was reverted">
        <p>
          What it did ({effectOf(of)}) was taken back on {moment(of.revertedAt)}.
        </p>
      </Notice>
    );
  }
  return (
    <>
      {of.dryRun && (
        <Notice tone="plain" title="This was only a trial, and nothing was stored">
          <p>The figures say what the file would do.</p>
          {draft && !draft.isSample && (
            <Action class="primary" run={() => uploader.send(draft)}>
              Upload file
            </Action>
          )}
        </Notice>
      )}
      <Counts of={of} />
    </>
  );
}

interface RefusalProps {
  of: Import;
  error: Message;
  /** The file, if this tab still has it. */
  draft?: Draft;
  uploader: Uploader;
}

function Refusal({ of, error, draft, uploader }: RefusalProps) {
  const cause = rootCause(
    error,
    of.summary.map(({ example }) => example),
  );
  if (draft && isAmbiguous(cause)) {
    const note = "Nothing was stored. Your choice sends the file again.";
    const again = (chosen: Draft) => uploader.send(chosen, { dryRun: of.dryRun });
    return <Readings draft={draft} cause={cause} note={note} onChoose={again} />;
  }
  return (
    <Notice tone={of.status === "FAILED" ? "bad" : "plain"} title={titleOf(cause.code)}>
      <p>{plainWords(cause.text)}</p>
      <p>
        <b>What to do next:</b> {adviceFor(cause.code)}
      </p>
      {draft && (
        <button type="button" onClick={() => uploader.reopen(draft)}>
          {isAboutColumns(cause) ? "Match the columns" : "Back to the preview"}
        </button>
      )}
    </Notice>
  );
}

function Counts({ of }: { of: Import }) {
  const skipped = of.skippedCount + of.unmatchedCount;
  const counts = [
    ["Accepted", of.rowCount, "good", effectOf(of)],
    ["Rejected", of.rejectedCount, "bad", of.rejectedCount > 0 ? "Not stored, and listed below" : "None"],
    ["With a warning", of.warnedCount, "warn", of.warnedCount > 0 ? "Accepted, but worth a look" : "None"],
    ["Skipped", skipped, "plain", skipped > 0 ? "Titles, footers and the like" : "None"],
  ] as const;
  return (
    <dl class="counts">
      {counts.map(([label, number, tone, note]) => (
        <div key={label} class={`card ${number > 0 ? tone : "plain"}`}>
          <dt>{label}</dt>
          <dd class="figure">{count(number)}</dd>
          <dd class="muted">{note}</dd>
        </div>
      ))}
    </dl>
  );
}
