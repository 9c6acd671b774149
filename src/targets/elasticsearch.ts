import type { estypes } from "@elastic/elasticsearch";
import type { Address } from "./address.js";
import { mappingWarnings, missingMapping } from "./elasticsearch-mapping.js";
import { TargetError } from "./errors.js";
import { loadDriver } from "./load-driver.js";
import {
  type Entry,
  type Fault,
  type Fields,
  faultOfStatus,
  isTransient,
  type Store,
  type StoreMode,
} from "./store.js";
import { REQUEST_TIMEOUT_MS } from "./waiting.js";

const MAX_ID_BYTES = 512;

/** Elasticsearch and OpenSearch, through `_bulk`. */
export async function elasticsearchStore({ server, username, password, database: index }: Address): Promise<Store> {
  const { Client, Transport, errors } = await loadDriver(
    "@elastic/elasticsearch@8",
    () => import("@elastic/elasticsearch"),
  );
  const apiKey = password ? { apiKey: password } : undefined;
  const client = new Client({
    node: server,
    // The driver's own transport insists on Elastic's media types and product header, which OpenSearch lacks.
    Transport: class extends Transport {
      constructor(options: ConstructorParameters<typeof Transport>[0]) {
        super({ ...options, productCheck: undefined, vendoredHeaders: undefined });
      }
    },
    auth: username ? { username, password } : apiKey,
    // The driver would resend unseen, and its second attempt would find the first one's documents in the way.
    maxRetries: 0,
    requestTimeout: REQUEST_TIMEOUT_MS,
  });
  let isStream = false;
  const causeOf = (error: unknown): estypes.ErrorCause | undefined =>
    error instanceof errors.ResponseError ? error.body?.error : undefined;

  function explain(error: Error): Fault {
    if (error instanceof errors.ResponseError && error.statusCode) {
      const cause = causeOf(error);
      return faultOfStatus(error.statusCode, `HTTP ${error.statusCode}${cause?.type ? `: ${describe(cause)}` : ""}`);
    }
    const lost = [errors.ConnectionError, errors.TimeoutError, errors.NoLivingConnectionsError];
    return { kind: lost.some((type) => error instanceof type) ? "unreachable" : "refused", reason: error.message };
  }

  function unlessCreatedMeanwhile(error: unknown): void {
    if (causeOf(error)?.type !== "resource_already_exists_exception") throw error;
  }

  /** A stream's documents cannot be got by id, since any of its indexes may hold one. */
  async function readStream(ids: string[]): Promise<(Fields | undefined)[]> {
    await client.indices.refresh({ index });
    const { hits } = await client.search<Fields>({ index, query: { ids: { values: ids } }, size: ids.length });
    const byId = new Map(hits.hits.map(({ _id, _source }) => [_id, _source]));
    return ids.map((id) => byId.get(id));
  }

  return {
    name: "Elasticsearch",
    idField: "_id",

    async prepare() {
      // A 403 passes: a user who may only write is not allowed to ask.
      const { statusCode } = await client.indices.exists({ index }, { ignore: [403], meta: true });
      if (statusCode !== 404) return;
      await client.indices
        .create({ index })
        .catch((error: unknown) => {
          // The store tells in no other way that a template keeps this name for a data stream.
          if (!/data stream/.test(causeOf(error)?.reason ?? "")) throw error;
          return client.indices.createDataStream({ name: index });
        })
        .catch(unlessCreatedMeanwhile);
    },

    async declare(columns, mode) {
      const { statusCode, body } = await client.indices.getMapping({ index }, { ignore: [403], meta: true });
      if (statusCode === 403) return [];
      // An alias or a stream stands for several indexes, of which the last by name is the newest.
      const mapping = body[Object.keys(body).sort().at(-1) ?? index]?.mappings ?? {};
      isStream = mapping._data_stream_timestamp?.enabled === true;
      if (isStream && mode !== "APPEND")
        throw new TargetError(`${index} is a data stream, which only takes new documents. Use APPEND, not ${mode}.`);
      if (mode === "DELETE") return [];
      const warnings = mappingWarnings(mapping, columns);
      const missing = missingMapping(mapping, columns);
      if (!missing) return warnings;
      await client.indices.putMapping({ index, ...missing }).catch((error: unknown) => {
        const cause = causeOf(error);
        if (!cause || isTransient(explain(error as Error))) throw error;
        warnings.push(`The index took no mapping (${describe(cause)}), so each field's first value decides its type.`);
      });
      return warnings;
    },

    objection: ({ id }) =>
      Buffer.byteLength(id) > MAX_ID_BYTES ? `Its id is longer than Elasticsearch's ${MAX_ID_BYTES} bytes.` : undefined,

    async send(entries, mode) {
      const { items } = await client.bulk({ index, operations: entries.flatMap((entry) => toLines(entry, mode)) });
      return items.map((item) => faultOfItem(Object.values(item)[0], mode));
    },

    async read(entries) {
      const ids = entries.map(({ id }) => id);
      if (isStream) return readStream(ids);
      const { docs } = await client.mget<Fields>({ index, ids });
      return docs.map((doc) => ("found" in doc && doc.found ? (doc._source ?? {}) : undefined));
    },

    explain,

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
