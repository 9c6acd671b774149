import { call, jsonLines, type Reply, type Request, serveHttp } from "./http.js";
import type { Fields, StoreFixture } from "./server.js";

interface Index {
  readonly documents: Map<string, Fields>;
  numericPrice?: boolean;
}

const failure = (status: number, type: string, reason: string) => ({ status, error: { type, reason } });

/** A stand-in, written from the documented replies of the bulk API. */
export const elasticsearch: StoreFixture = {
  kind: "elasticsearch",
  idField: "_id",

  start() {
    const indexes = new Map<string, Index>();
    return serveHttp((request) => answer(indexes, request));
  },

  place: (server, name) => ({
    url: `elasticsearch+${server}/${name}`,
    async documents() {
      type Found = { hits: { hits: { _id: string; _source: Fields }[] } };
      await call(server, "POST", `/${name}/_refresh`);
      const { hits } = await call<Found>(server, "GET", `/${name}/_search?size=10000`);
      return Object.fromEntries(hits.hits.map(({ _id, _source }) => [_id, _source]));
    },
    requireNumericPrice: () => call(server, "PUT", `/${name}/_mapping`, { properties: { price: { type: "long" } } }),
    drop: () => call(server, "DELETE", `/${name}`),
  }),
};

function answer(indexes: Map<string, Index>, request: Request): Reply {
  const [, name, endpoint] = request.url.pathname.split("/");
  if (request.method === "PUT" && !endpoint) {
    if (indexes.has(name)) return [400, failure(400, "resource_already_exists_exception", name)];
    indexes.set(name, { documents: new Map() });
  }
  const index = indexes.get(name);
  if (!index) return [404, failure(404, "index_not_found_exception", `no such index [${name}]`)];
  const hit = (_id: string) => ({ _id, found: index.documents.has(_id), _source: index.documents.get(_id) });
  if (endpoint === "_bulk") return bulk(index, request);
  if (endpoint === "_mget") return [200, { docs: JSON.parse(request.body).ids.map(hit) }];
  if (endpoint === "_search") return [200, { hits: { hits: [...index.documents.keys()].map(hit) } }];
  if (endpoint === "_mapping" && request.method === "GET") return [200, { [name]: { mappings: {} } }];
  if (endpoint === "_mapping") index.numericPrice = request.body.includes('"price":{"type":"long"}');
  return [200, { acknowledged: true }];
}

function bulk(index: Index, { body, firstIsBusy }: Request): Reply {
  const lines = jsonLines(body);
  const items: Fields[] = [];
  let errors = false;
  for (let line = lines.shift(); line; line = lines.shift()) {
    const [[action, { _id }]] = Object.entries(line as Record<string, { _id: string }>);
    if (Buffer.byteLength(_id) > 512) return [400, failure(400, "action_request_validation_exception", "id too long")];
    const source = (action !== "delete" && lines.shift()) || {};
    const result =
      firstIsBusy && items.length === 0
        ? failure(429, "es_rejected_execution_exception", "rejected execution")
        : apply(index, action, _id, source);
    errors ||= "error" in result;
    items.push({ [action]: { _id, ...result } });
  }
  return [200, { took: 1, errors, items }];
}

function apply({ documents, numericPrice }: Index, action: string, id: string, source: Fields): Fields {
  const stored = documents.get(id);
  if (action === "delete") {
    return documents.delete(id) ? { status: 200, result: "deleted" } : { status: 404, result: "not_found" };
  }
  if (action === "create" && stored)
    return failure(409, "version_conflict_engine_exception", "document already exists");
  if (action === "update" && !stored && !source.doc_as_upsert) return failure(404, "document_missing_exception", id);
  const next: Fields = action === "update" ? { ...stored, ...(source.doc as Fields) } : source;
  if ("_id" in next) return failure(400, "document_parsing_exception", "Field [_id] is a metadata field");
  if (numericPrice && typeof next.price === "string") {
    return failure(400, "document_parsing_exception", "failed to parse field [price] of type [long]");
  }
  documents.set(id, next);
  return stored ? { status: 200, result: "updated" } : { status: 201, result: "created" };
}
