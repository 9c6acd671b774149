import type { Change, ChangeKind, Import } from "../../src/client/browser.js";
import { counted, valueText } from "../format.js";
import { Fold } from "../parts/fold.js";
import { useSession } from "../session.js";
import { Paged } from "./paged.js";

/** The kinds of change that an import makes, each with its number of rows. */
export function changeCounts(of: Import): [kind: ChangeKind, rows: number][] {
  const counts: [ChangeKind, number][] = [
    ["CHANGED", of.updatedCount],
    ["ADDED", of.insertedCount],
    ["REMOVED", of.deletedCount],
  ];
  return counts.filter(([, rows]) => rows > 0);
}

export function Changes({ of }: { of: Import }) {
  const { client } = useSession();
  const kinds = changeCounts(of);
  if (kinds.length === 0) return null;
  const title = of.status === "HELD" ? "What would change" : "What changed";
  return (
    <section class="card" aria-label={title}>
      <h2>{title}</h2>
      {kinds.map(([kind, rows]) => (
        <Fold key={kind} summary={`${counted(rows, "row")} ${kind.toLowerCase()}`}>
          <Paged
            label={`Rows ${kind.toLowerCase()}`}
            head={["Line", "Dataset", "Values"]}
            read={(page, call) => client.changes({ id: of.id, kind, ...page }, call)}
          >
            {(change) => <ChangeCells change={change} label={change.dataset} />}
          </Paged>
        </Fold>
      ))}
    </section>
  );
}

export function ChangeCells({ change: { before, after }, label }: { change: Change; label: string }) {
  const [old, now] = [before ?? after, after ?? before].map((row) => (row?.values ?? {}) as Record<string, unknown>);
  const cells = Object.keys(now).map((name) => ({ name, was: valueText(old[name]), is: valueText(now[name]) }));
  return (
    <>
      <td class="muted">{after?.line ?? <span class="null" />}</td>
      <td>{label}</td>
      <td>
        <ul class="pairs">
          {cells
            .filter(({ was, is }) => was || is)
            .map(({ name, was, is }) => (
              <li key={name}>
                <span class="muted">{name}</span>{" "}
                {was === is ? is : [<del key="was">{was || "empty"}</del>, " → ", <ins key="is">{is || "empty"}</ins>]}
              </li>
            ))}
        </ul>
      </td>
    </>
  );
}
