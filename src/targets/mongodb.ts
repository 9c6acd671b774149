import type { AnyBulkWriteOperation, MongoClient, ObjectId, WriteError } from "mongodb";
import type { Encoding } from "../values/type-descriptor.js";
import type { Address } from "./address.js";
import { hideSecrets } from "./credentials.js";
import { TargetError } from "./errors.js";
import { loadDriver } from "./load-driver.js";
import type { Entry, Fault, Fields, Store, StoreMode } from "./store.js";
import type { TargetColumn } from "./target.js";
import { REQUEST_TIMEOUT_MS } from "./waiting.js";

type Stored = Fields & { _id: string | ObjectId };

/** 16 MiB, less room for the id and the operation around the fields. */
const MAX_FIELD_BYTES = 16 * 1024 * 1024 - 1024;
const DEFAULT_OPTIONS = {
  // The driver's own defaults wait 30 seconds for a wrong host, and for ever for a reply.
  serverSelectionTimeoutMS: 5000,
  socketTimeoutMS: REQUEST_TIMEOUT_MS,
  // A lone server confirms from memory otherwise, and a crash would lose documents that were counted as written.
  journal: true,
};
const FROM_PRIMARY = { readPreference: "primary" } as const;
const ONLY_IDS = { ...FROM_PRIMARY, projection: { _id: 1 } };
const NAMESPACE_EXISTS = 48;
const KIND_OF_CODE = new Map<unknown, Fault["kind"]>([
  [11000, "duplicate"],
  // Unauthorized, AuthenticationFailed
  ...[13, 18].map((code) => [code, "denied"] as const),
  // WriteConflict, IngressRequestRateLimitExceeded, and Cosmos DB's TooManyRequests
  ...[112, 462, 16500].map((code) => [code, "busy"] as const),
  // A node is out of reach, shutting down or no longer the primary, or the others have not caught up.
  ...[6, 7, 64, 89, 91, 189, 262, 9001, 10107, 11600, 11602, 13435, 13436].map((code) => [code, "unsure"] as const),
]);

/** MongoDB, through an unordered `bulkWrite`. The driver's retryable writes stay on: the server applies those once. */
export async function mongodbStore(address: Address): Promise<Store> {
  const driver = await loadDriver("mongodb@6", () => import("mongodb"));
  const client = createClient(driver.MongoClient, address);
  const database = client.db();
  const collection = database.collection<Stored>(address.collection);
  const { BSON, ObjectId } = driver;
  const toBson: Partial<Record<Encoding, (value: string | number) => unknown>> = {
    integer: (value) => BSON.Long.fromString(String(value)),
    float: (value) => new BSON.Double(Number(value)),
    day: (value) => new Date(value),
    instant: (value) => new Date(value),
  };
  let typedColumns: readonly TargetColumn[] = [];

  function typed(fields: Fields): Fields {
    const result = { ...fields };
    for (const { name, encoding } of typedColumns) {
      const value = fields[name];
      if (typeof value === "string" || typeof value === "number") result[name] = toBson[encoding]?.(value) ?? value;
    }
    return result;
  }

  /** A file has an ObjectId as its 24 hex digits. So such an id means the ObjectId, if a document has that. */
  async function idsOf(entries: readonly Entry[]): Promise<Stored["_id"][]> {
    const isHex = ({ id }: Entry) => /^[\da-f]{24}$/.test(id);
    const isSure = (entry: Entry) =>
      entry.idSource === "generated" || (address.switches.has("ids=objectid") && isHex(entry));
    const $in = entries.filter((entry) => isHex(entry) && !isSure(entry)).map(({ id }) => new ObjectId(id));
    const found = $in.length > 0 ? await collection.find({ _id: { $in } }, ONLY_IDS).toArray() : [];
    const existing = new Set(found.map(({ _id }) => String(_id)));
    return entries.map((entry) => (isSure(entry) || existing.has(entry.id) ? new ObjectId(entry.id) : entry.id));
  }

  return {
    name: "MongoDB",
    idField: "_id",

    async prepare() {
      await client.connect();
      const options = { nameOnly: true, authorizedCollections: true };
      if ((await database.listCollections({ name: address.collection }, options).toArray()).length > 0) return;
      await database.createCollection(address.collection).catch((error: unknown) => {
        if (!(error instanceof driver.MongoServerError && error.code === NAMESPACE_EXISTS)) throw error;
      });
    },

    async declare(columns) {
      if (address.switches.has("types=bson")) typedColumns = columns;
      return [];
    },

    asStored: (fields) => BSON.deserialize(BSON.serialize(typed(fields))),

    objection({ id, fields }) {
      if (Object.keys(fields).some((name) => name.includes("\0"))) return "MongoDB takes no NUL in a field's name.";
      const bytes = BSON.calculateObjectSize({ ...fields, _id: id });
      return bytes > MAX_FIELD_BYTES ? "It is too large for MongoDB, which takes 16 MiB." : undefined;
    },

    async send(entries, mode) {
      const ids = await idsOf(entries);
      const operations = entries.map(({ fields }, at) => toOperation(ids[at], typed(fields), mode));
      const faults: (Fault | undefined)[] = entries.map(() => undefined);
      try {
        await collection.bulkWrite(operations, { ordered: false });
      } catch (error) {
        if (!(error instanceof driver.MongoBulkWriteError)) throw error;
        const unconfirmed = error.result.getWriteConcernError();
        // Its code tells a failover, which passes, from a concern that can never be met.
        if (unconfirmed)
          throw Object.assign(new Error(`the write concern was not met: ${unconfirmed.errmsg}`), {
            code: unconfirmed.code,
          });
        const writeErrors = [error.writeErrors].flat();
        // With none, it wraps a failure of the whole command or of the connection.
        if (writeErrors.length === 0) throw error.errorResponse instanceof Error ? error.errorResponse : error;
        for (const writeError of writeErrors) faults[writeError.index] = faultOfWriteError(writeError);
      }
      return faults;
    },

    async read(entries) {
      const found = await collection.find({ _id: { $in: await idsOf(entries) } }, FROM_PRIMARY).toArray();
      const byId = new Map(found.map((stored) => [String(stored._id), stored]));
      return entries.map(({ id }) => byId.get(id));
    },

    explain(error) {
      const reason = error.message;
      const lost = error instanceof driver.MongoNetworkError || error instanceof driver.MongoServerSelectionError;
      // A failed SRV lookup comes as Node's own error.
      if (lost || "syscall" in error) return { kind: "unreachable", reason };
      const kind = KIND_OF_CODE.get("code" in error && error.code) ?? "refused";
      if (kind === "denied") return { kind, reason: `${reason}; a user kept in admin needs ?authSource=admin` };
      // A command that is throttled halfway has written the rest.
      return { kind: kind === "busy" ? "unsure" : kind, reason };
    },

    close: () => client.close(),
  };
}

function createClient(Client: typeof MongoClient, address: Address): MongoClient {
  const { server, username, password, database, query } = address;
  const credentials = [username, password].filter(Boolean).map(encodeURIComponent).join(":");
  const origin = server.replace("://", () => (credentials ? `://${credentials}@` : "://"));
  const given = new URLSearchParams(query.toLowerCase());
  const defaults = Object.entries(DEFAULT_OPTIONS).filter(([name]) => !given.has(name.toLowerCase()));
  try {
    const url = `${origin}/${encodeURIComponent(database)}${query}`;
    const client = new Client(url, { ...Object.fromEntries(defaults), ignoreUndefined: true });
    if (client.writeConcern?.w === 0) throw new Error("with w=0, refused documents would go unreported");
    // Throws on a name that MongoDB forbids.
    client.db();
    return client;
  } catch (error) {
    throw new TargetError(`Correct the URL of MongoDB at ${server}: ${hideSecrets((error as Error).message, address)}`);
  }
}

function toOperation(_id: Stored["_id"], fields: Fields, mode: StoreMode): AnyBulkWriteOperation<Stored> {
  if (mode === "APPEND") return { insertOne: { document: { _id, ...fields } } };
  if (mode === "DELETE") return { deleteOne: { filter: { _id } } };
  // `$set` would read a column such as "No. of doors" as a path, and old servers refuse an empty one.
  const names = Object.keys(fields);
  const update =
    names.length > 0 && names.every((name) => /^[^$.][^.]*$/.test(name))
      ? { $set: fields }
      : [{ $replaceWith: { $mergeObjects: ["$$ROOT", { $literal: fields }] } }];
  return { updateOne: { filter: { _id }, update, upsert: true } };
}

function faultOfWriteError({ code, errmsg }: WriteError): Fault {
  return { kind: KIND_OF_CODE.get(code) ?? "refused", reason: errmsg ?? `error ${code}` };
}
