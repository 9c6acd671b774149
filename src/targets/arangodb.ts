import type { Address } from "./address.js";
import { basicAuthHeaders } from "./credentials.js";
import { TargetError } from "./errors.js";
import { loadDriver } from "./load-driver.js";
import { type Entry, type Fault, type Fields, faultOfStatus, type Store } from "./store.js";
import { REQUEST_TIMEOUT_MS } from "./waiting.js";

const MAX_KEY_BYTES = 254;
const EDGE_COLLECTION = 3;
const WRITE_CONFLICT = 1200;
const DOCUMENT_NOT_FOUND = 1202;
const DUPLICATE_NAME = 1207;
/** It confirms before the disk has a write otherwise, and a crash would lose documents that were counted as written. */
const DURABLY = { waitForSync: true };

/** ArangoDB, through its bulk import. */
export async function arangodbStore(address: Address): Promise<Store> {
  const [{ Database }, errors] = await loadDriver("arangojs@10", () =>
    Promise.all([import("arangojs"), import("arangojs/errors")]),
  );
  const config = {
    url: address.server,
    databaseName: address.database,
    fetchOptions: { headers: basicAuthHeaders(address) },
    maxRetries: false as const,
    // The default of 3 would hold back one of the batches in flight.
    poolSize: 8,
    timeout: REQUEST_TIMEOUT_MS,
  };
  const database = new Database(config);
  const collection = database.collection<Fields>(address.collection);
  let holdsEdges = false;

  function unlessCreatedMeanwhile(error: unknown): void {
    if (!(errors.isArangoError(error) && error.errorNum === DUPLICATE_NAME)) throw error;
  }

  return {
    name: "ArangoDB",
    idField: "_key",

    async prepare() {
      if (!(await database.exists())) {
        await database.database("_system").createDatabase(address.database).catch(unlessCreatedMeanwhile);
      }
      const wantsEdges = address.switches.has("edges=true");
      if (!(await collection.exists()))
        await collection.create(wantsEdges ? { type: EDGE_COLLECTION } : {}).catch(unlessCreatedMeanwhile);
      holdsEdges = (await collection.get()).type === EDGE_COLLECTION;
      if (wantsEdges && !holdsEdges)
        throw new TargetError(`The collection ${address.collection} exists, and is not one of edges. Name another.`);
    },

    objection(entry) {
      if (keyOf(entry).length > MAX_KEY_BYTES)
        return `Its id, encoded, is longer than ArangoDB's ${MAX_KEY_BYTES} bytes.`;
      if (!holdsEdges && (entry.fields._from !== undefined || entry.fields._to !== undefined))
        return "ArangoDB keeps _from and _to only in an edge collection. To create one, add ?edges=true to the URL.";
      const dropped = ["_id", "_rev"].find((name) => entry.fields[name] !== undefined);
      return dropped && `ArangoDB would drop the field "${dropped}". Rename it; the id goes in _key.`;
    },

    async send(entries, mode) {
      if (mode === "DELETE") {
        const keys = entries.map((entry) => ({ _key: keyOf(entry) }));
        const results = await collection.removeAll(keys, DURABLY);
        return results.map((result) => ("errorNum" in result ? faultOfRemoval(result) : undefined));
      }
      // The import drops an edge that lacks an end before it numbers the others, which would shift their positions.
      const sent = holdsEdges ? entries.filter(hasBothEnds) : entries;
      const documents = sent.map((entry) => ({ _key: keyOf(entry), ...entry.fields }));
      const onDuplicate = mode === "UPSERT" ? "update" : "error";
      const options = { ...DURABLY, onDuplicate, details: true } as const;
      const report = sent.length > 0 ? await collection.import(documents, options) : { errors: 0 };
      const faults = new Map(("details" in report ? (report.details ?? []) : []).map((text) => readDetail(text, sent)));
      if (faults.size !== report.errors) throw new Error("its reply does not say which documents failed");
      return entries.map((entry) => (holdsEdges && !hasBothEnds(entry) ? MISSING_END : faults.get(entry)));
    },

    async read(entries) {
      const found = await collection.documents(entries.map((entry) => ({ _key: keyOf(entry) })));
      return found.map((stored) => ("_key" in stored ? stored : undefined));
    },

    explain(error) {
      const reason = error.message;
      if (errors.isArangoError(error) && error.errorNum === WRITE_CONFLICT) return { kind: "unsure", reason };
      if (errors.isArangoError(error) || error instanceof errors.HttpError) {
        return faultOfStatus(error.code ?? 400, `HTTP ${error.code}: ${reason}`);
      }
      // A reply that breaks off comes as fetch's own error, around that of the socket.
      const lost = errors.isNetworkError(error) || errors.isUndiciError(error.cause ?? error);
      return { kind: lost ? "unreachable" : "refused", reason };
    },

    close: () => database.close(),
  };
}

const MISSING_END: Fault = { kind: "refused", reason: "An edge needs both _from and _to." };

function hasBothEnds({ fields }: Entry): boolean {
  return typeof fields._from === "string" && typeof fields._to === "string";
}

/** A key takes few characters. The others, and % itself, are percent-encoded, so different ids stay different. */
function keyOf({ id, idSource }: Entry): string {
  // A body's own _key is left as it is if it can be, since edges may refer to it.
  if (idSource === "body" && /^[\w\-:.@()+,=;$!*'%]+$/.test(id)) return id;
  return id.replace(/[^\w\-:.@()+,=;$!*']+/g, (run) =>
    Buffer.from(run).toString("hex").toUpperCase().replace(/../g, "%$&"),
  );
}

/** The import reports a failed document only as a sentence, with its position from 0. */
function readDetail(detail: string, sent: readonly Entry[]): [Entry, Fault] {
  const [, position, reason] = /^at position (\d+): .*? error '(.*?)', offending document/s.exec(detail) ?? [];
  const entry = sent[Number(position)];
  if (!entry) throw new Error(detail);
  if (reason.startsWith("unique constraint violated")) {
    return [entry, { kind: "duplicate", reason: `The id "${entry.id}", or another unique value, already exists.` }];
  }
  if (/conflict/.test(reason)) return [entry, { kind: "busy", reason }];
  return [entry, { kind: /timeout|unavailable/.test(reason) ? "unsure" : "refused", reason }];
}

function faultOfRemoval({ errorNum, errorMessage }: { errorNum: number; errorMessage: string }): Fault | undefined {
  if (errorNum === DOCUMENT_NOT_FOUND) return undefined;
  return { kind: errorNum === WRITE_CONFLICT ? "busy" : "refused", reason: errorMessage };
}
