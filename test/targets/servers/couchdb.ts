import { createServer } from "node:http";
import { createRequire } from "node:module";
import { call, serveHttp } from "./http.js";
import { byId, type Fields, type StoreFixture } from "./server.js";
import { listen } from "./sockets.js";

// These packages ship no types.
const require = createRequire(import.meta.url);

/** express-pouchdb, in memory. */
export const couchdb: StoreFixture = {
  kind: "couchdb",
  idField: "_id",

  async start() {
    const PouchDB = require("pouchdb-core").plugin(require("pouchdb-adapter-memory")).defaults({ adapter: "memory" });
    const options = { mode: "minimumForPouchDB", overrideMode: { include: ["validation"] } };
    const pouch = await listen(createServer(require("express-pouchdb")(PouchDB, options)));
    const front = await serveHttp(async ({ method, url, body, firstIsBusy }) => {
      const request = body ? JSON.parse(body) : undefined;
      const busy = firstIsBusy ? { id: request.docs.shift()._id, error: "too_many_requests" } : undefined;
      const response = await fetch(`http://${pouch.host}${url.pathname}${url.search}`, {
        method,
        headers: { "content-type": "application/json" },
        body: JSON.stringify(request),
      });
      const reply = await response.json();
      return [response.status, busy ? [busy, ...reply] : reply];
    });
    return { ...front, close: () => front.close().then(pouch.close) };
  },

  place: (server, name) => ({
    url: `couchdb+${server}/${name}`,
    async documents() {
      const { rows } = await call<{ rows: { doc: Fields }[] }>(server, "GET", `/${name}/_all_docs?include_docs=true`);
      const documents = rows.map(({ doc }) => doc).filter(({ _id }) => _id !== "_design/price");
      return byId(documents, "_id");
    },
    requireNumericPrice: () =>
      call(server, "PUT", `/${name}/_design/price`, {
        validate_doc_update: "function (doc) { if (typeof doc.price === 'string') throw { forbidden: 'bad price' }; }",
      }),
    drop: () => call(server, "DELETE", `/${name}`),
  }),
};
