import { createHash } from "node:crypto";
import * as z from "zod";
import { type Address, address, urlOf } from "./address.js";
import { choice, number, withVariables } from "./fields.js";
import type { SettingsSource } from "./source.js";

const EVENT_TYPES = [
  "import.landed",
  "import.held",
  "import.failed",
  "import.cancelled",
  "import.reverted",
  "feed.late",
] as const;

export type EventType = (typeof EVENT_TYPES)[number];

export const webhookSchema = z.strictObject({
  url: address.describe("The `https://` or `http://` address that gets the events."),
  secret: z
    .union([withVariables, z.array(withVariables).min(1)])
    .describe("What signs them: `whsec_` and base64. List the old and the new one while you change it."),
  events: z.array(choice(EVENT_TYPES)).min(1).optional().describe("The events that it gets. All by default."),
  timeoutSeconds: number(0.1, 300).default(15).describe("How long it may take to answer."),
});

export interface Webhook {
  /** Stands for its address in the database, since the address may hold a secret. */
  readonly key: string;
  readonly url: Address;
  readonly secrets: readonly Buffer[];
  readonly events: readonly EventType[];
  readonly timeoutSeconds: number;
}

const LEAST_SECRET_BYTES = 16;
const MAKE_ONE = 'Make one with: echo "whsec_$(openssl rand -base64 32)"';

export function buildWebhooks(raw: readonly z.output<typeof webhookSchema>[], source: SettingsSource): Webhook[] {
  return raw.map(({ url, secret, events = EVENT_TYPES, timeoutSeconds }, at) => {
    const fail = (key: string, text: string) => source.fail(["webhooks", at, key], text);
    if (!/^https?:$/.test(urlOf(url.whole)?.protocol ?? "")) fail("url", "Expected an https:// or http:// address.");
    if (raw.findIndex((other) => other.url.whole === url.whole) < at)
      fail("url", "This address is listed twice. Give one entry all of its events.");
    const secrets = [secret].flat().map((text) => {
      const base64 = text.trim().replace(/^whsec_/, "");
      if (!/^([A-Za-z\d+/]{4})*([A-Za-z\d+/]{2}(==)?|[A-Za-z\d+/]{3}=?)?$/.test(base64))
        fail("secret", `A secret is whsec_ and then base64. ${MAKE_ONE}`);
      const bytes = Buffer.from(base64, "base64");
      if (bytes.length < LEAST_SECRET_BYTES) fail("secret", `This secret is too short to be safe. ${MAKE_ONE}`);
      return bytes;
    });
    const key = createHash("sha256").update(url.whole).digest("hex").slice(0, 32);
    return { key, url, secrets, events, timeoutSeconds };
  });
}
