import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createServer as createTlsServer } from "node:https";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { workplace } from "../cli/run.js";
import { cars, listenOn, openFeeds, serveHttp, withInbox } from "../feeds/support.js";
import { tempFolder } from "../support/database.js";

test.each([
  ["etag", "if-none-match", ['"1"', 'W/"2"']],
  ["last-modified", "if-modified-since", ["Mon, 03 Mar 2025 06:00:00 GMT", "Tue, 04 Mar 2025 06:00:00 GMT"]],
])("with %s, each version is downloaded once", async (header, condition, marks) => {
  let [version, downloads] = [0, 0];
  const site = await serveHttp((request, response) => {
    if (request.headers[condition] === marks[version]) return void response.writeHead(304).end();
    downloads++;
    response.setHeader(header, marks[version]).end(cars(1, `${version}-`));
  });
  const { take } = await openFeeds(withInbox({ from: `${site}/out/my%20stock.csv?key=1` }));
  expect([await take(), await take(), downloads]).toEqual([["my stock.csv SUCCEEDED"], [], 1]);
  version++;
  expect([await take(), await take(), downloads]).toEqual([["my stock.csv SUCCEEDED"], [], 2]);
});

test("a page that is made on request is told apart by its content", async () => {
  let [content, second] = [cars(1), 0];
  const site = await serveHttp((_, response) => {
    const now = new Date(Date.now() + 1000 * second++).toUTCString();
    response.writeHead(200, { date: now, "last-modified": now }).end(content);
  });
  const { take } = await openFeeds(withInbox({ from: site }));
  expect([await take(), await take()]).toEqual([["download SUCCEEDED"], []]);
  content = cars(1, "w");
  expect(await take()).toEqual(["download SUCCEEDED"]);
});

const WHOLE = cars(100);
const START = WHOLE.slice(0, WHOLE.indexOf("v50"));
const chunk = (text: string) => `${text.length.toString(16)}\r\n${text}\r\n`;

test.each([
  ["a length", `content-length: ${WHOLE.length}\r\n`, START, WHOLE],
  ["chunks", "transfer-encoding: chunked\r\n", chunk(START), chunk(WHOLE) + chunk("")],
  ["no mark of its end", "", START, WHOLE],
])("an answer with %s that is cut at the end of a line makes no import", async (_, header, cut, whole) => {
  const bodies = [cut];
  const answer = () => `HTTP/1.1 200 OK\r\nconnection: close\r\netag: "1"\r\n${header}\r\n${bodies.pop() ?? whole}`;
  const port = await listenOn(createServer((socket) => socket.once("data", () => socket.end(answer()))));
  const { look } = await openFeeds(withInbox({ from: `http://127.0.0.1:${port}/stock.csv` }));
  expect(await look()).toMatchObject({ imports: [], error: expect.stringMatching(/broke|differed/) });
  expect(await look()).toMatchObject({ imports: [{ id: "1", rowCount: 100 }] });
});

test("credentials go to the address's own host alone, and into no message", async () => {
  const seen: unknown[] = [];
  const other = await serveHttp(({ headers }, response) => {
    seen.push([headers.authorization, headers["x-key"]]);
    response.writeHead(403).end("s3cret-token is not known");
  });
  const site = await serveHttp(({ headers }, response) => {
    seen.push([headers.authorization, headers["x-key"]]);
    response.writeHead(302, { location: `${other}/s3cret` }).end();
  });
  const from = `${site.replace("//", "//acme:s3cret-word@")}/stock.csv?token=s3cret-token`;
  const { look, logs } = await openFeeds(withInbox({ from, headers: { "X-Key": "s3cret-key" } }));
  const result = await look();
  expect(result).toMatchObject({ from: `${site}/stock.csv`, error: "The host answered 403. Check the credentials." });
  expect(seen).toEqual([
    [`Basic ${btoa("acme:s3cret-word")}`, "s3cret-key"],
    [undefined, undefined],
  ]);
  expect(JSON.stringify([result, logs])).not.toContain("s3cret");
});

test("a host that stalls, or redirects in a circle, is given up", async () => {
  const site = await serveHttp(({ url }, response) => {
    if (url === "/circle") response.writeHead(307, { location: url }).end();
    else response.writeHead(200, { etag: '"1"' }).write("VIN,Price\n");
  });
  const { look, change } = await openFeeds(withInbox({ from: `${site}/circle` }));
  expect((await look()).error).toMatch(/redirects more than 5 times/);
  await change(withInbox({ from: `${site}/stall`, timeoutSeconds: 0.1 }));
  expect(await look()).toMatchObject({ imports: [], error: "The inbox did not answer within 0.1 s." });
});

test("https needs a certificate that is trusted, and follows no redirect to http", async () => {
  const [key, cert] = ["key.pem", "cert.pem"].map((name) => join(tempFolder(), name));
  const request =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", cert], { stdio: "ignore" });
  const plain = await serveHttp((_, response) => response.end(cars(1)));
  const server = createTlsServer({ key: readFileSync(key), cert: readFileSync(cert) }, ({ url }, response) =>
    url === "/moved" ? response.writeHead(301, { location: plain }).end() : response.end(cars(2)),
  );
  const site = `https://127.0.0.1:${await listenOn(server)}`;
  const settings = withInbox({ from: `${site}/stock.csv` });
  expect((await (await openFeeds(settings)).look()).error).toMatch(/certificate is not trusted/);

  const providers = { ...settings.providers, moved: { inbox: { from: `${site}/moved` } } };
  const { run } = workplace({ "settings.yaml": stringify({ ...settings, providers }) });
  expect(await run("fetch", "", { NODE_EXTRA_CA_CERTS: cert })).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^acme: stock.csv: Import 1 SUCCEEDED: 2 records/),
    stderr: `csv-intake: moved: ${site}/moved: The host redirects to an address that is not https://.\n`,
  });
});
