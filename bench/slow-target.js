// Runs `csv-intake load --to` against a stand-in for CouchDB on loopback that is slow to answer, and prints its peak memory.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout } from "node:timers/promises";
import { BIN } from "../test/support/process.js";
import { memory } from "./measure.js";

const [file, rows] = process.argv.slice(2);
let received = 0;
let peak = 0;

const server = createServer(async (request, response) => {
  const body = Buffer.concat(await request.toArray()).toString();
  const docs = request.url.includes("_bulk_docs") ? JSON.parse(body).docs : undefined;
  await setTimeout(20);
  received += docs?.length ?? 0;
  peak = memory(child.pid, "VmHWM");
  response.writeHead(docs ? 201 : 200, { "content-type": "application/json" });
  response.end(
    JSON.stringify(
      docs?.map(({ _id }) => ({ ok: true, id: _id, rev: "1-a" })) ?? { db_name: "vehicles", doc_count: 0 },
    ),
  );
}).listen(0, "127.0.0.1");
await once(server, "listening");

const to = `couchdb://127.0.0.1:${server.address().port}/vehicles`;
const child = spawn(process.execPath, [BIN, "load", file, "--to", to, "--json"], {
  stdio: ["ignore", "ignore", "inherit"],
  cwd: new URL(".", import.meta.url),
});
const [code] = await once(child, "close");
server.close();
if (code !== 0 || received !== Number(rows)) throw new Error(`load ended with ${code} after ${received} documents.`);
console.log(JSON.stringify({ peak }));
