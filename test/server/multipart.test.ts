import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { BULK, csv, FEEDS } from "../support/feeds.js";
import { startServer } from "../support/server.js";
import { cleared } from "../support/staging.js";
import { END, field, file, MULTIPART, sendParts, uploading } from "../support/wire.js";

const BAD_HEADER = "--b\r\nnot a header\r\n\r\nx\r\n";

async function start(limits = {}) {
  const server = await startServer({ ...FEEDS, limits });
  const post = (body: string, more?: object) => sendParts(`${server.url}/graphql`, body, more);
  return { ...server, post, v1: (body: string) => sendParts(`${server.url}/api/v1/upload`, body) };
}

test("files are loaded in the mutation's order, whatever order they come in", async () => {
  const { post, values } = await start();
  const { body } = await post(uploading(["b", "a"]) + file("a", BULK) + file("b", csv(1, 7)) + END);
  expect(body.data).toMatchObject({ u0: { rowCount: 1 }, u1: { rowCount: 12_000 } });
  expect((await values({ provider: "acme" }))[0].Id).toBe("k7");
});

test("files that are unused, unmapped or left half read hold nothing up", async () => {
  const { post } = await start();
  const notCsv = `%PDF-1.4\n${BULK}`;
  const files = file("unused", BULK) + file("stray", BULK) + file("a", notCsv) + file("b", csv(2)) + file("z", BULK);
  const { body } = await post(uploading(["a", "b"], ["unused", "a", "b", "z"]) + files + END);
  expect(body.data).toMatchObject({ u0: { status: "FAILED" }, u1: { rowCount: 2 } });
});

test("a file that is used twice, or whose query is invalid, gets an answer", async () => {
  const { post } = await start();
  const twice = await post(uploading(["a", "a"]) + file("a", BULK) + END);
  expect(twice.body.errors[0].message).toMatch(/only once/);
  const invalid = await post(uploading(["a"]).replace("rowCount", "nothing") + file("a", BULK) + END);
  expect(invalid.body.errors[0].message).toMatch(/Cannot query field/);
});

test("one file serves two variables, also when another file comes after it", async () => {
  const { post, values } = await start();
  const query = `mutation ($a: Upload!, $b: Upload!, $c: Upload!) {
    a: uploadCsv(file: $a, provider: "acme") { rowCount }
    b: uploadCsv(file: $b, provider: "acme") { rowCount }
    c: uploadCsv(file: $c, provider: "bolt") { rowCount }
  }`;
  const operations = field("operations", { query, variables: { a: null, b: null, c: null } });
  const map = field("map", { twice: ["variables.a", "variables.c"], once: ["variables.b"] });
  const { body } = await post(operations + map + file("twice", csv(3)) + file("once", csv(1, 7)) + END);
  expect(body).toEqual({ data: { a: { rowCount: 3 }, b: { rowCount: 1 }, c: { rowCount: 3 } } });
  expect(await values({ provider: "bolt" })).toHaveLength(3);
});

test("a client that asks to close the connection, and reads only once it has sent everything, gets its refusal", async () => {
  const { url } = await start();
  const body = uploading(["a"]).replace("rowCount", "nothing") + file("a", "x".repeat(16_000_000)) + END;
  const socket = connect(Number(new URL(url).port), "127.0.0.1").pause();
  const head = `POST /graphql HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\ncontent-type: ${MULTIPART["content-type"]}`;
  await new Promise((sent, failed) =>
    socket.on("error", failed).write(`${head}\r\ncontent-length: ${body.length}\r\n\r\n${body}`, sent),
  );
  expect(await text(socket)).toMatch(/Cannot query field/);
});

test("a file that cannot be set aside whole is not loaded in part", async () => {
  const server = await start({ spoolSize: "100 KB" });
  const { body } = await server.post(uploading(["b", "a"]) + file("a", BULK) + file("b", csv(1)) + END);
  expect(body.errors[0].message).toMatch(/spoolSize/);
  await cleared(server);
});

test("malformed multipart gets a 400 that says what is wrong", async () => {
  const server = await start();
  const operations = field("operations", { query: "{ viewer { role } }", variables: {} });
  const a = file("a", csv(1));
  const cases: [string, RegExp, string?][] = [
    ["", /end of form/],
    [END, /no `operations`/],
    [operations + END, /Missing multipart field 'map'/],
    [field("operations", "{") + END, /Invalid JSON in the 'operations'/],
    [field("operations", [{ query: "{ viewer { role } }" }]) + field("map", {}) + END, /Batched operations/],
    [field("operations", "null") + END, /Invalid type for the 'operations'/],
    [operations + field("map", "{") + END, /Invalid JSON in the 'map'/],
    [operations + field("map", { a: "variables.a" }) + END, /Invalid type for the 'map'/],
    [operations + field("map", { a: ["variables.toString.call"] }) + a + END, /not in `operations`/],
    [field("map", {}) + operations + END, /'map' should follow/],
    [field("provider", "acme") + uploading(["a"]) + a + END, /field 'provider'/],
    [a + uploading(["a"]) + END, /files should follow/],
    [uploading(["a"]) + END, /File missing/],
    [uploading(["a"]) + a, /end of form/],
    [uploading(["a"]) + file("a", BULK), /end of form/],
    [uploading(["b"], ["a", "b"]) + file("a", BULK), /end of form/],
    [uploading(["a"]) + BAD_HEADER + file("a", BULK) + END, /part header/],
    [uploading(["b"], ["a", "b"]) + a + a + file("b", BULK) + END, /two files/],
    [uploading(["a"]) + a + END, /Boundary not found/, "multipart/form-data; charset=utf-8"],
    [uploading(["a"]) + a + END, /should be multipart\/form-data/, "multipart/mixed; boundary=b"],
  ];
  for (const [parts, cause, type] of cases) {
    const { status, body } = await server.post(parts, type && { headers: { "content-type": type } });
    expect.soft([status, body.errors?.[0].message]).toEqual([400, expect.stringMatching(cause)]);
  }
  await cleared(server);
  expect(server.logs.filter(({ level }) => level === "error")).toEqual([]);
});

test("/api/v1/upload replaces a provider's rows and keeps ragged records, and /api/v1/dump gives them back", async () => {
  const { v1, get } = await start();
  const head = { provider: "acme", name: "Acme", columns: ["Id", "Count", "Note"] };
  const dump = async () => (await get("/api/v1/dump?provider=acme")).json();
  expect(await dump()).toEqual({ ...head, rows: [] });
  const first = await v1(field("provider", "Acme") + file("any", BULK) + END);
  expect(first).toMatchObject({ status: 200, body: { status: "success", ...head, n: 12_000 } });
  expect((await dump()).rows).toHaveLength(12_000);
  await v1(file("other", `${csv(1)}short,2\n`) + field("provider", "acme") + END);
  expect((await dump()).rows).toEqual([
    ["k0", 0, "plain"],
    ["short", 2, null],
  ]);
});

test("/api/v1/upload answers a 4xx with the cause, and replaces nothing", async () => {
  const { v1, upload, count } = await start();
  await upload(csv(3), "acme");
  const [named, a] = [field("provider", "acme"), file("a", csv(1))];
  const cases: [string, number, RegExp][] = [
    [named + END, 400, /no file/],
    [named + a + a + END, 400, /one file/],
    [named + a, 400, /end of form/],
    [a + named, 400, /end of form/],
    [named + a + BAD_HEADER + END, 400, /part header/],
    [named + a + field("provider", "bolt") + END, 400, /two providers/],
    [named + file("a", "") + END, 422, /empty|no records/i],
  ];
  for (const [parts, status, cause] of cases)
    expect.soft(await v1(parts)).toMatchObject({ status, body: { message: expect.stringMatching(cause) } });
  expect(await count({ dataset: "items" })).toBe(3);
});
