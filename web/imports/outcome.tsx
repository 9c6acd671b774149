import type { Import } from "../../src/client/browser.js";
import { adviceFor, titleOf } from "../causes.js";
import { count, counted, moment } from "../format.js";
import { Action } from "../parts/action.js";
import { Notice, Progress } from "../parts/states.js";
import { href } from "../route.js";
import { useSession } from "../session.js";
import { withOptions } from "../upload/draft.js";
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
        {mayWrite && <Action run={() => client.cancelImport(of.id)}>Cancel</Action>}
      </Progress>
    );
  }
  if (error && draft && isAmbiguous(error)) {
    const note = "Nothing was stored. Your choice sends the file again.";
    return <Readings draft={draft} cause={error} note={note} onChoose={uploader.send} />;
  }
  if (error) {
    return (
      <Notice tone="bad" title={titleOf(error.code)}>
        <p>{error.text}</p>
        <p>
          <b>What to do next:</b> {adviceFor(error.code)}
        </p>
      </Notice>
    );
  }
  if (status === "DUPLICATE") {
    return (
      <Notice tone="plain" title="Nothing changed">
        <p>
          This file was already loaded, as <a href={href(`imports/${of.duplicateOf}`)}>import {of.duplicateOf}</a>.
        </p>
        {draft && <Action run={() => uploader.send(withOptions(draft, { force: true }))}>Load it again anyway</Action>}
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
  return <Counts of={of} />;
}

function Counts({ of }: { of: Import }) {
  const skipped = of.skippedCount + of.unmatchedCount;
  const counts = [
    ["Accepted", of.rowCount, "good", effectOf(of)],
    ["Rejected", of.rejectedCount, "bad", of.rejectedCount > 0 ? "Not stored, and listed below" : "None"],
    ["With a warning", of.warnedCount, "warn", of.warnedCount > 0 ? "Stored, but worth a look" : "None"],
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
