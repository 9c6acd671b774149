import type { ComponentChildren } from "preact";
import type { Import } from "../../src/client/browser.js";
import { titleOf } from "../causes.js";
import { count } from "../format.js";
import { ChangeCells, changeCounts } from "../imports/changes.js";
import { Action } from "../parts/action.js";
import { Failure, Notice } from "../parts/states.js";
import { Table } from "../parts/table.js";
import { plainWords } from "../plain-words.js";
import { useSession } from "../session.js";
import { useLoad } from "../use-load.js";
import { Findings } from "./finding.js";

interface Props {
  of: Import;
  /** Says which import this is, where several are shown. */
  heading?: ComponentChildren;
  onDecided: (decided: Import) => void;
}

/** All that it takes to decide on a held import: what is unusual, what it would do, and the two buttons. */
export function Review({ of, heading = <h2>This file awaits review</h2>, onDecided }: Props) {
  const { client, viewer, mayWrite } = useSession();
  const counts = {
    "Would be added": of.insertedCount,
    "Would be changed": of.updatedCount,
    "Would be removed": of.deletedCount,
    Unchanged: of.unchangedCount,
    Rejected: of.rejectedCount,
  };
  const isAdmin = viewer.role === "ADMIN";
  return (
    <section class="card review" aria-label={`Review of import ${of.id}`}>
      <div class="spread">
        <div>
          {heading}
          <p class="muted">None of it is live until {isAdmin ? "you approve" : "an admin approves"} it.</p>
        </div>
        <div class="actions">
          {mayWrite && (
            <Action run={() => client.cancelImport(of.id).then(onDecided)}>{isAdmin ? "Decline" : "Withdraw"}</Action>
          )}
          {isAdmin && (
            <Action class="primary" run={() => client.approveImport(of.id).then(onDecided)}>
              Approve
            </Action>
          )}
        </div>
      </div>
      <Reasons of={of} />
      <dl class="facts large">
        {Object.entries(counts).map(([label, rows]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{count(rows)}</dd>
          </div>
        ))}
      </dl>
      <SampleChanges of={of} />
    </section>
  );
}

/** Why the import is held. A lost column holds it too, and is no finding of a check. */
function Reasons({ of }: { of: Import }) {
  const lost = of.summary.filter(({ code, severity }) => code === "MISSING_COLUMN" && severity === "WARNING");
  if (lost.length === 0 && of.checks.length === 0)
    return <p>Nothing about it is unusual, but this provider's files are reviewed all the same.</p>;
  return (
    <>
      {lost.length > 0 && (
        <Notice tone="warn" title={titleOf("MISSING_COLUMN")}>
          {lost.map(({ example: { text } }) => (
            <p key={text}>{plainWords(text)}</p>
          ))}
        </Notice>
      )}
      {of.checks.length > 0 && <Findings of={of} />}
    </>
  );
}

const SAMPLES = 3;

function SampleChanges({ of }: { of: Import }) {
  const { client } = useSession();
  const { data, error, reload } = useLoad(
    (call) => Promise.all(changeCounts(of).map(([kind]) => client.changes({ id: of.id, kind, first: SAMPLES }, call))),
    [of.id],
  );
  if (error) return <Failure error={error} retry={reload} />;
  const changes = data?.flatMap(({ nodes }) => nodes) ?? [];
  if (changes.length === 0) return null;
  return (
    <Table label={`Sample changes of import ${of.id}`} class="prose" head={["Line", "Change", "Values"]}>
      {changes.map((change, at) => (
        <tr key={at}>
          <ChangeCells change={change} label={change.kind[0] + change.kind.slice(1).toLowerCase()} />
        </tr>
      ))}
    </Table>
  );
}
