import { useState } from "preact/hooks";
import { hasEnded, type ImportStatus, type ListedImport } from "../../src/client/browser.js";
import { titleOf } from "../causes.js";
import { count, MODES, moment } from "../format.js";
import { Field, Select } from "../parts/fields.js";
import { Pager, placeOf, placeQuery } from "../parts/pager.js";
import { ProviderFilter } from "../parts/provider-filter.js";
import { Empty, Failure, Loading } from "../parts/states.js";
import { ACTIONS, Table } from "../parts/table.js";
import { Title } from "../parts/title.js";
import { go, href } from "../route.js";
import { useSession } from "../session.js";
import { useLoad, useRefresh } from "../use-load.js";
import { RevertDialog } from "./revert.js";
import { effectOf, isLive, STATUSES, Status } from "./status.js";

const PAGE = 25;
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
  const place = placeOf(query);
  const { data, error, reload } = useLoad(
    async (call) => ({
      place,
      ...(await client.imports({ provider, status, ...range, first: PAGE, after: place.after }, call)),
    }),
    [String(query)],
  );
  const show = (changes: Record<string, string | undefined>) =>
    go(href("imports", { provider, status, from, to, ...changes }));

  // A subscription for each import would use up the browser's six connections, and miss new imports.
  useRefresh(reload, data, data?.nodes.every(hasEnded) ? undefined : BUSY_MS);

  return (
    <>
      <Title text="History">Every import, newest first.</Title>
      <div class="fields">
        <ProviderFilter value={provider} onChange={(id) => show({ provider: id })} />
        <Select
          label="Status"
          value={status ?? ""}
          choices={[["", "Any status"], ...Object.entries(STATUSES).map(([name, [label]]) => [name, label] as const)]}
          onChange={(name) => show({ status: name })}
        />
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
      {error ? (
        <Failure error={error} retry={reload} />
      ) : !data ? (
        <Loading />
      ) : data.nodes.length === 0 ? (
        <Empty title={provider || status || from || to ? "No imports match" : "No imports yet"}>
          Each file that is sent shows up here. {mayWrite && <a href={href("upload")}>Upload a file</a>}
        </Empty>
      ) : (
        <>
          <Table label="Imports" class="history" head={["File", "Status", "Rows", "Sent", mayWrite && ACTIONS]}>
            {data.nodes.map((one) => (
              <Entry key={one.id} of={one} onRevert={mayWrite ? () => setReverting(one) : undefined} />
            ))}
          </Table>
          <Pager
            page={data}
            place={data.place}
            busy={data.place.after !== place.after}
            onMove={(next) => show(placeQuery(next))}
          />
        </>
      )}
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
