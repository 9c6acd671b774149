import type { DeliveryStatus, WebhookDelivery } from "../../src/client/browser.js";
import { counted, moment } from "../format.js";
import { Action } from "../parts/action.js";
import { Select } from "../parts/fields.js";
import { Pager, placeOf, placeQuery } from "../parts/pager.js";
import { ProviderFilter } from "../parts/provider-filter.js";
import { Empty, Failure, Loading, type Tone } from "../parts/states.js";
import { ACTIONS, Table } from "../parts/table.js";
import { Title } from "../parts/title.js";
import { go, href } from "../route.js";
import { useSession } from "../session.js";
import { useLoad, useRefresh } from "../use-load.js";

const PAGE = 25;

const STATUSES: Record<DeliveryStatus, [label: string, tone: Tone]> = {
  PENDING: ["Pending", "busy"],
  DELIVERED: ["Delivered", "good"],
  FAILED: ["Given up", "bad"],
};

export function Deliveries({ query }: { query: URLSearchParams }) {
  const { client } = useSession();
  const provider = query.get("provider") ?? undefined;
  const status = (query.get("status") ?? undefined) as DeliveryStatus | undefined;
  const place = placeOf(query);
  const { data, error, reload } = useLoad(
    async (call) => ({
      place,
      ...(await client.webhookDeliveries({ provider, status, first: PAGE, after: place.after }, call)),
    }),
    [String(query)],
  );
  useRefresh(reload, data, 2000);
  const show = (changes: Record<string, string | undefined>) => go(href("webhooks", { provider, status, ...changes }));
  return (
    <>
      <Title text="Webhook deliveries">The events of the last 30 days, newest first.</Title>
      <div class="fields">
        <ProviderFilter value={provider} onChange={(id) => show({ provider: id })} />
        <Select
          label="Status"
          value={status ?? ""}
          choices={[["", "Any status"], ...Object.entries(STATUSES).map(([name, [label]]) => [name, label] as const)]}
          onChange={(name) => show({ status: name })}
        />
      </div>
      {error ? (
        <Failure error={error} retry={reload} />
      ) : !data ? (
        <Loading />
      ) : data.nodes.length === 0 ? (
        <Empty title={provider || status ? "No deliveries match" : "No deliveries yet"}>
          Events are sent to the addresses that the settings list under “webhooks”.
        </Empty>
      ) : (
        <>
          <Table label="Deliveries" class="history" head={["Event", "Status", "Attempts", "Happened", ACTIONS]}>
            {data.nodes.map((one) => (
              <Entry key={one.id} of={one} resend={() => client.resendWebhook(one.id).then(reload)} />
            ))}
          </Table>
          <Pager
            page={data}
            place={data.place}
            busy={data.place.after !== place.after}
            onMove={(to) => show(placeQuery(to))}
          />
        </>
      )}
    </>
  );
}

function Entry({ of, resend }: { of: WebhookDelivery; resend: () => Promise<void> }) {
  const [label, tone] = STATUSES[of.status];
  return (
    <tr>
      <td>
        {of.importId ? <a href={href(`imports/${of.importId}`)}>{of.event}</a> : of.event}
        <small>
          {of.provider} · to {of.url}
        </small>
      </td>
      <td>
        <span class={`badge ${tone}`}>{label}</span>
      </td>
      <td class="wraps">
        {counted(of.attempts, "attempt")}
        {of.error && <small>{of.error}</small>}
        {of.status === "PENDING" && of.nextAttemptAt && <small>The next is on {moment(of.nextAttemptAt)}.</small>}
      </td>
      <td class="muted">{moment(of.createdAt)}</td>
      <td class="number">
        <Action class="small" run={resend}>
          Send again
        </Action>
      </td>
    </tr>
  );
}
