import { call, jsonLines, type Reply, type Request, serveHttp } from "./http.js";
import { byId, type Fields, type StoreFixture } from "./server.js";

interface Collection {
  readonly documents: Map<unknown, Fields>;
  readonly type: number;
  numericPrice?: boolean;
}
type Database = Map<string, Collection>;

const failure = (errorNum: number, errorMessage: string) => ({ error: true, errorNum, errorMessage });
const notFound = (errorNum: number, what: string): Reply => [
  404,
  { ...failure(errorNum, `${what} not found`), code: 404 },
];
const NO_DOCUMENT = failure(1202, "document not found");

/** A stand-in, written from the documented replies of the import and document APIs. */
export const arangodb: StoreFixture = {
  kind: "arangodb",
  idField: "_key",

  start() {
    const databases = new Map<string, Database>([["_system", new Map()]]);
    return serveHttp((request) => answer(databases, request));
  },

  place: (server, name) => ({
    url: `arangodb+${server}/${name}/cars`,
    async documents() {
      const query = { query: "FOR car IN cars RETURN car", batchSize: 10_000 };
      return byId((await call<{ result: Fields[] }>(server, "POST", `/_db/${name}/_api/cursor`, query)).result, "_key");
    },
    requireNumericPrice: () =>
      call(server, "PUT", `/_db/${name}/_api/collection/cars/properties`, {
        schema: { rule: { properties: { price: { type: "number" } } }, level: "strict" },
      }),
    drop: () => call(server, "DELETE", `/_db/_system/_api/database/${name}`),
  }),
};

function answer(databases: Map<string, Database>, request: Request): Reply {
  const { method, url, body } = request;
  const [, , databaseName, , api, name, detail] = url.pathname.split("/");
  const database = databases.get(databaseName);
  if (!database) return notFound(1228, "database");
  if (api === "database") {
    if (method === "POST") databases.set(JSON.parse(body).name, new Map());
    return [200, { result: { name: databaseName } }];
  }
  if (api === "cursor") return [201, { result: [...(database.get("cars")?.documents.values() ?? [])] }];
  if (api === "collection" && method === "POST") {
    const { name, type = 2 } = JSON.parse(body);
    database.set(name, { documents: new Map(), type });
    return [200, { name, type }];
  }

  const collection = database.get(url.searchParams.get("collection") ?? name);
  if (!collection) return notFound(1203, "collection or view");
  // The real one would take it, and could lose it in a crash.
  if ((api === "import" || method === "DELETE") && url.searchParams.get("waitForSync") !== "true")
    return [400, { ...failure(10, "a write must ask for waitForSync"), code: 400 }];
  if (api === "import") return importDocuments(collection, request);
  if (api === "document") return readOrRemove(collection, request);
  if (detail === "properties") collection.numericPrice = true;
  return [200, { name, type: collection.type }];
}

function readOrRemove({ documents }: Collection, { method, body, firstIsBusy }: Request): Reply {
  const results = (JSON.parse(body) as Fields[]).map(({ _key }, position) => {
    if (method !== "DELETE") return documents.get(_key) ?? NO_DOCUMENT;
    if (firstIsBusy && position === 0) return failure(1200, "write-write conflict");
    return documents.delete(_key) ? { _key } : NO_DOCUMENT;
  });
  return [200, results];
}

function importDocuments({ documents, numericPrice }: Collection, { url, body, firstIsBusy }: Request): Reply {
  const report = { error: false, created: 0, errors: 0, empty: 0, updated: 0, ignored: 0 };
  const details: string[] = [];
  for (const [position, document] of jsonLines(body).entries()) {
    const stored = documents.get(document._key);
    const error =
      (firstIsBusy && position === 0 && "conflict") ||
      (!/^[\w\-:.@()+,=;$!*'%]{1,254}$/.test(String(document._key)) && "illegal document key") ||
      (stored && url.searchParams.get("onDuplicate") !== "update" && "unique constraint violated") ||
      (numericPrice && typeof document.price === "string" && "schema validation failed");
    if (error) {
      const offender = `offending document: ${JSON.stringify(document).slice(0, 255)}`;
      details.push(`at position ${position}: creating document failed with error '${error}', ${offender}`);
    } else documents.set(document._key, { ...stored, ...document });
    report[error ? "errors" : stored ? "updated" : "created"]++;
  }
  return [201, url.searchParams.get("details") === "true" ? { ...report, details } : report];
}
