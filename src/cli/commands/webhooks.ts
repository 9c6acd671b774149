import { type Command, Option } from "commander";
import type { DeliveryStatus, WebhookDelivery } from "../../library/feed-types.js";
import { examples, jsonFlag, providerFlag, wholeNumber } from "../flags/common.js";
import { print, printJson, table, timeText } from "../output/print.js";
import { addPlaceFlags, atPlace, type PlaceFlags } from "../place/place.js";

interface Flags extends PlaceFlags {
  readonly provider?: string;
  readonly status?: Lowercase<DeliveryStatus>;
  readonly limit: number;
  readonly resend?: string;
  readonly json?: boolean;
}

export function define(command: Command): void {
  addPlaceFlags(command)
    .addOption(providerFlag("Only events about this provider."))
    .addOption(
      new Option("--status <status>", "Only deliveries with this status.").choices(["pending", "delivered", "failed"]),
    )
    .option("--limit <count>", "How many to list, the newest first.", wholeNumber(1), 20)
    .addOption(new Option("--resend <id>", "Have this delivery sent again.").conflicts(["provider", "status"]))
    .addOption(jsonFlag())
    .addHelpText("after", examples("csv-intake webhooks --status failed", "csv-intake webhooks --resend 12"))
    .action((flags: Flags) => (flags.resend === undefined ? list(flags) : resend(flags.resend, flags)));
}

async function resend(id: string, flags: Flags): Promise<void> {
  const delivery = await atPlace(flags, (place) => place.resendWebhook(id));
  const sender = flags.server ? "The server" : "A running server, or else the next `csv-intake fetch`,";
  if (flags.json) printJson(delivery);
  else print([`Delivery ${delivery.id} is due again. ${sender} sends it to ${delivery.url}.`]);
}

async function list(flags: Flags): Promise<void> {
  const query = { provider: flags.provider, status: flags.status?.toUpperCase() as DeliveryStatus | undefined };
  const found: WebhookDelivery[] = [];
  await atPlace(flags, async (place) => {
    for await (const delivery of place.webhookDeliveries(query)) if (found.push(delivery) === flags.limit) break;
  });
  if (flags.json) printJson(found);
  else print(found.length === 0 ? ["There are no deliveries to list."] : tableOf(found));
}

const tableOf = (deliveries: readonly WebhookDelivery[]): string[] =>
  table([
    ["ID", "CREATED", "EVENT", "PROVIDER", "IMPORT", "STATUS", "ATTEMPTS", "URL", "ERROR"],
    ...deliveries.map(({ id, createdAt, event, provider, importId = "-", status, attempts, url, error = "" }) => [
      id,
      timeText(createdAt),
      event,
      provider,
      importId,
      status,
      String(attempts),
      url,
      error,
    ]),
  ]);
