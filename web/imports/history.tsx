import { useState } from "preact/hooks";
import { hasEnded, type ImportStatus, type ListedImport } from "../../src/client/browser.js";
import { titleOf } from "../causes.js";
import { count, MODES, moment } from "../format.js";
import { Field } from "../parts/fields.js";
import { Listing, StatusFilter, useList } from "../parts/listing.js";
import { ProviderFilter } from "../parts/provider-filter.js";
import { Empty } from "../parts/states.js";
import { ACTIONS, Table } from "../parts/table.js";
import { Title } from "../parts/title.js";
import { go, href } from "../route.js";
import { useSession } from "../session.js";
import { useRefresh } from "../use-load.js";
import { RevertDialog } from "./revert.js";
import { effectOf, isLive, STATUSES, Status } from "./status.js";

const BUSY_MS = 1000;

/** The start of a day, or of one some days later, in the browser's own time zone. */
function midnight(day: string, later: number): string | undefined {
  const start = new Date(`${day}T00:00`);
  start.setDate(start.getDate() + later);
  return Number.isNaN(start.getTime()) ? undefined : start.toISOString();
}

export function History({ query }: { query: URLSearchParams }) {
  const { client, mayWrite } = useSession();
  const [reverting, setReverting] = useState<ListedImport>();
  const provider = query.get("provider") ?? undefined;
  const status = (query.get("status") ?? undefined) as ImportStatus | undefined;
  const [from, to] = ["from", "to"].map((name) => query.get(name) ?? "");
  const range = { since: midnight(from, 0), until: midnight(to, 1) };
  const list = useList(query, (page, call) => client.imports({ provider, status, ...range, ...page }, call));
  const { data, reload } = list;
  const show = (changes: Record<string, string | undefined>) =>
    go(href("imports", { provider, status, from, to, ...changes }));

  // A subscription for each import would use up the browser's six connections, and miss new imports.
  useRefresh(reload, data, data?.nodes.every(hasEnded) ? undefined : BUSY_MS);

  return (
    <>
      <Title text="History">Every import, newest first.</Title>
      <div class="fields">
        <ProviderFilter value={provider} onChange={(id) => show({ provider: id })} />
        <StatusFilter statuses={STATUSES} value={status} onChange={(name) => show({ status: name })} />
        <Field label="From">
          {(own) => (
            <input {...own} type="date" value={from} onChange={(event) => show({ from: event.currentTarget.value })} />
          )}
        </Field>
        <Field label="To">
          {(own) => (
            <input {...own} type="date" value={to} onChange={(event) => show({ to: event.currentTarget.value })} />
          )}
        </Field>
      </div>
      <Listing
        list={list}
        onMove={show}
        empty={
          <Empty title={provider || status || from || to ? "No imports match" : "No imports yet"}>
            Each file that is sent shows up here. {mayWrite && <a href={href("upload")}>Upload a file</a>}
          </Empty>
        }
      >
        {(imports) => (
          <Table label="Imports" class="history" head={["File", "Status", "Rows", "Sent", mayWrite && ACTIONS]}>
            {imports.map((one) => (
              <Entry key={one.id} of={one} onRevert={mayWrite ? () => setReverting(one) : undefined} />
            ))}
          </Table>
        )}
      </Listing>
      {reverting && <RevertDialog of={reverting} onClose={() => setReverting(undefined)} onReverted={reload} />}
    </>
  );
}

function Entry({ of, onRevert }: { of: ListedImport; onRevert?: () => void }) {
  return (
    <tr>
      <td>
        <a href={href(`imports/${of.id}`)}>{of.fileName}</a>
        <small>
          Import {of.id} · {of.providerName} · {MODES[of.mode].label}
        </small>
      </td>
      <td>
        <Status of={of} />
      </td>
      <td>
        {of.error ? titleOf(of.error.code) : isLive(of) ? effectOf(of) : <span class="null" />}
        {of.rejectedCount > 0 && <small>{count(of.rejectedCount)} rejected</small>}
      </td>
      <td class="muted">{moment(of.createdAt)}</td>
      {onRevert && (
        <td class="number">
          {of.revertible && (
            <button type="button" class="small" aria-label={`Revert import ${of.id}`} onClick={onRevert}>
              Revert
            </button>
          )}
        </td>
      )}
    </tr>
  );
}
