import type { ComponentChildren } from "preact";
import type { ChangeKind, Import } from "../../src/client/browser.js";
import { count } from "../format.js";
import { ChangeCells } from "../imports/changes.js";
import { Action } from "../parts/action.js";
import { Failure } from "../parts/states.js";
import { Table } from "../parts/table.js";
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
      {of.checks.length > 0 ? (
        <Findings of={of} />
      ) : (
        <p>Nothing about it is unusual, but this provider's files are reviewed all the same.</p>
      )}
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

const SAMPLES = 3;

function SampleChanges({ of }: { of: Import }) {
  const { client } = useSession();
  const counts = { CHANGED: of.updatedCount, ADDED: of.insertedCount, REMOVED: of.deletedCount };
  const kinds = (Object.keys(counts) as ChangeKind[]).filter((kind) => counts[kind] > 0);
  const { data, error, reload } = useLoad(
    (call) => Promise.all(kinds.map((kind) => client.changes({ id: of.id, kind, first: SAMPLES }, call))),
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
