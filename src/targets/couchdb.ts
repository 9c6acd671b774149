import http from "node:http";
import https from "node:https";
import type { DocumentBulkResponse, DocumentFetchResponse, RequestError } from "nano";
import type { Address } from "./address.js";
import { basicAuthHeaders } from "./credentials.js";
import { holdsFields } from "./entries.js";
import { parseExactly, stringifyExactly } from "./exact-json.js";
import { loadDriver } from "./load-driver.js";
import { type Entry, type Fault, type Fields, faultOfStatus, type Store, type StoreMode } from "./store.js";
import { REQUEST_TIMEOUT_MS } from "./waiting.js";

/** CouchDB and Cloudant, through `_bulk_docs`. */
export async function couchdbStore(address: Address): Promise<Store> {
  const { default: nano } = await loadDriver("nano@10", () => import("nano"));
  const agent = new (address.server.startsWith("https:") ? https : http).Agent({ keepAlive: true });
  const server = nano({
    url: address.server,
    parseUrl: false,
    requestDefaults: { agent, timeout: REQUEST_TIMEOUT_MS, headers: basicAuthHeaders(address) },
  });
  const database = server.use<Fields>(address.database);
  const post = (path: string, more = {}) => ({ db: address.database, path, method: "POST", ...more });

  /** An update writes the whole document back, so the fields of others must come through unrounded. */
  async function read(entries: readonly Entry[]): Promise<(Fields | undefined)[]> {
    const body = { keys: entries.map(({ id }) => id) };
    const reply: Buffer = await server.request({
      ...post("_all_docs", { dontParse: true }),
      qs: { include_docs: true },
      body,
    });
    const { rows } = parseExactly(reply.toString()) as DocumentFetchResponse<Fields>;
    const byId = new Map(rows.map((row) => [row.key, "doc" in row ? row.doc : undefined]));
    return entries.map(({ id }) => byId.get(id) ?? undefined);
  }

  return {
    name: "CouchDB",
    idField: "_id",
    read,

    async prepare() {
      try {
        const info = await database.info();
        if (!info.db_name) throw new Error("the reply is not that of a CouchDB database");
      } catch (error) {
        if ((error as RequestError).statusCode !== 404) throw error;
        await server.db.create(address.database).catch((failure: RequestError) => {
          // 412: someone else created it meanwhile.
          if (failure.statusCode !== 412) throw failure;
        });
      }
    },

    objection({ id, fields }) {
      // Either fails the whole request or, as `_design/…`, `_rev` and `_deleted`, is taken as an instruction.
      if (id.startsWith("_")) return `CouchDB reserves ids that start with an underscore, such as "${id}".`;
      const reserved = Object.keys(fields).find((name) => name.startsWith("_") && name !== "_attachments");
      return reserved && `CouchDB reserves fields that start with an underscore. Rename "${reserved}".`;
    },

    async send(entries, mode) {
      // A change must name the revision that it follows.
      const stored = mode === "APPEND" ? [] : await read(entries);
      const revisions = entries.map((entry, at) => nextRevision(entry, stored[at], mode));
      const docs = revisions.filter((revision) => revision !== undefined);
      const body = Buffer.from(stringifyExactly({ docs }));
      const results: DocumentBulkResponse[] =
        docs.length > 0 ? await server.request({ ...post("_bulk_docs"), body }) : [];
      // By id, since PouchDB Server lists what a validation function refused out of order.
      const byId = new Map(results.map((result) => [result.id, result]));
      return entries.map(({ id }, at) => revisions[at] && faultOfResult(byId.get(id), mode));
    },

    explain({ statusCode, message }: RequestError) {
      const reason = `HTTP ${statusCode}: ${message}`;
      // A bad attachment, or a stub of one that is not there, fails the whole request.
      if (statusCode === 400 || statusCode === 412) return { kind: "malformed", reason };
      if (statusCode) return faultOfStatus(statusCode, reason);
      // nano marks a lost connection in no other way than by this text.
      const lost = /^error happened in your connection\. Reason: (.*)/s.exec(message);
      return lost ? { kind: "unreachable", reason: lost[1] || "no connection" } : { kind: "refused", reason: message };
    },

    close: () => agent.destroy(),
  };
}

/** Undefined if there is nothing to change, so a repeated request adds no revision. */
function nextRevision(entry: Entry, stored: Fields | undefined, mode: StoreMode): Fields | undefined {
  if (mode === "DELETE") return stored && { _id: entry.id, _rev: stored._rev, _deleted: true };
  if (stored && holdsFields(stored, entry.fields)) return undefined;
  const given = Object.entries(entry.fields).filter(([, value]) => value !== undefined);
  return { _id: entry.id, ...stored, ...Object.fromEntries(given) };
}

function faultOfResult(result: DocumentBulkResponse | undefined, mode: StoreMode): Fault | undefined {
  if (!result) throw new Error("its reply leaves out a document");
  const { id, error } = result;
  if (!error) return undefined;
  const reason = result.reason ? `${error}: ${result.reason}` : error;
  if (error === "conflict" && mode === "APPEND") return { kind: "duplicate", reason: `The id "${id}" already exists.` };
  // In the other modes a conflict means that someone wrote since the read, and the next attempt reads again.
  if (error === "conflict" || error === "too_many_requests") return { kind: "busy", reason };
  const mayPass = ["timeout", "service_unavailable", "internal_server_error"].includes(error);
  return { kind: mayPass ? "unsure" : "refused", reason };
}
