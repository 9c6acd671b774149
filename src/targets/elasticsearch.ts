import type { estypes } from "@elastic/elasticsearch";
import type { Address } from "./address.js";
import { loadDriver } from "./load-driver.js";
import { type Entry, type Fault, type Fields, faultOfStatus, type Store, type StoreMode } from "./store.js";
import { REQUEST_TIMEOUT_MS } from "./waiting.js";

const MAX_ID_BYTES = 512;

/** Elasticsearch, through `_bulk`. */
export async function elasticsearchStore({ server, username, password, database: index }: Address): Promise<Store> {
  const { Client, errors } = await loadDriver("@elastic/elasticsearch@8", () => import("@elastic/elasticsearch"));
  const apiKey = password ? { apiKey: password } : undefined;
  const client = new Client({
    node: server,
    auth: username ? { username, password } : apiKey,
    // The driver would resend unseen, and its second attempt would find the first one's documents in the way.
    maxRetries: 0,
    requestTimeout: REQUEST_TIMEOUT_MS,
  });

  return {
    name: "Elasticsearch",
    idField: "_id",

    async prepare() {
      // A 403 passes: a user who may only write is not allowed to ask.
      const { statusCode } = await client.indices.exists({ index }, { ignore: [403], meta: true });
      if (statusCode !== 404) return;
      await client.indices.create({ index }).catch((error: unknown) => {
        const type = error instanceof errors.ResponseError && error.body?.error?.type;
        if (type !== "resource_already_exists_exception") throw error;
      });
    },

    objection: ({ id }) =>
      Buffer.byteLength(id) > MAX_ID_BYTES ? `Its id is longer than Elasticsearch's ${MAX_ID_BYTES} bytes.` : undefined,

    async send(entries, mode) {
      const { items } = await client.bulk({ index, operations: entries.flatMap((entry) => toLines(entry, mode)) });
      return items.map((item) => faultOfItem(Object.values(item)[0], mode));
    },

    async read(entries) {
      const { docs } = await client.mget<Fields>({ index, ids: entries.map(({ id }) => id) });
      return docs.map((doc) => ("found" in doc && doc.found ? (doc._source ?? {}) : undefined));
    },

    explain(error) {
      if (error instanceof errors.ResponseError && error.statusCode) {
        const cause: estypes.ErrorCause | undefined = error.body?.error;
        return faultOfStatus(error.statusCode, `HTTP ${error.statusCode}${cause?.type ? `: ${describe(cause)}` : ""}`);
      }
      const lost = [errors.ConnectionError, errors.TimeoutError, errors.NoLivingConnectionsError];
      return { kind: lost.some((type) => error instanceof type) ? "unreachable" : "refused", reason: error.message };
    },

    // The driver's own close waits for open requests, which a cancelled import must not.
    close: () => void client.close().catch(() => {}),
  };
}

function toLines({ id: _id, fields }: Entry, mode: StoreMode): Fields[] {
  if (mode === "APPEND") return [{ create: { _id } }, fields];
  if (mode === "UPSERT") return [{ update: { _id } }, { doc: fields, doc_as_upsert: true }];
  return [{ delete: { _id } }];
}

function faultOfItem({ _id, status, error }: estypes.BulkResponseItem, mode: StoreMode): Fault | undefined {
  // Deleting a missing id has the status 404, but no error.
  if (!error) return undefined;
  if (status !== 409) return faultOfStatus(status, describe(error));
  if (mode === "APPEND") return { kind: "duplicate", reason: `The id "${_id}" already exists.` };
  return { kind: "busy", reason: describe(error) };
}

function describe({ type, reason }: estypes.ErrorCause): string {
  return reason ? `${type}: ${reason}` : type;
}
