import type { DeliveryStatus, WebhookDelivery } from "../../src/client/browser.js";
import { counted, moment } from "../format.js";
import { Action } from "../parts/action.js";
import { Listing, StatusFilter, useList } from "../parts/listing.js";
import { ProviderFilter } from "../parts/provider-filter.js";
import { Empty, type Tone } from "../parts/states.js";
import { ACTIONS, Table } from "../parts/table.js";
import { Title } from "../parts/title.js";
import { go, href } from "../route.js";
import { useSession } from "../session.js";
import { useRefresh } from "../use-load.js";

const STATUSES: Record<DeliveryStatus, [label: string, tone: Tone]> = {
  PENDING: ["Pending", "busy"],
  DELIVERED: ["Delivered", "good"],
  FAILED: ["Given up", "bad"],
};

export function Deliveries({ query }: { query: URLSearchParams }) {
  const { client } = useSession();
  const provider = query.get("provider") ?? undefined;
  const status = (query.get("status") ?? undefined) as DeliveryStatus | undefined;
  const list = useList(query, (page, call) => client.webhookDeliveries({ provider, status, ...page }, call));
  useRefresh(list.reload, list.data, 2000);
  const show = (changes: Record<string, string | undefined>) => go(href("webhooks", { provider, status, ...changes }));
  return (
    <>
      <Title text="Webhook deliveries">The events of the last 30 days, newest first.</Title>
      <div class="fields">
        <ProviderFilter value={provider} onChange={(id) => show({ provider: id })} />
        <StatusFilter statuses={STATUSES} value={status} onChange={(name) => show({ status: name })} />
      </div>
      <Listing
        list={list}
        onMove={show}
        empty={
          <Empty title={provider || status ? "No deliveries match" : "No deliveries yet"}>
            Events are sent to the addresses that the settings list under “webhooks”.
          </Empty>
        }
      >
        {(deliveries) => (
          <Table label="Deliveries" class="history" head={["Event", "Status", "Attempts", "Happened", ACTIONS]}>
            {deliveries.map((one) => (
              <Entry key={one.id} of={one} resend={() => client.resendWebhook(one.id).then(list.reload)} />
            ))}
          </Table>
        )}
      </Listing>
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
