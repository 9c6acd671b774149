import { expect, test } from "vitest";
import { listen } from "../../src/server/listen.js";
import { csv, FEEDS } from "../support/feeds.js";
import { startServer } from "../support/server.js";
import { END, file, send, sendParts, TOKENS, uploading } from "../support/wire.js";

const FRIEND = "https://app.example.com";

test("a page on another site can neither upload nor read, unless corsOrigins names it", async () => {
  const { url } = await startServer({ ...FEEDS, corsOrigins: [FRIEND] });
  const cases: [Record<string, string>, number][] = [
    [{}, 200],
    [{ origin: url }, 200],
    [{ origin: "https://proxy.example.com", "sec-fetch-site": "same-origin" }, 200],
    [{ origin: FRIEND, "sec-fetch-site": "cross-site" }, 200],
    [{ origin: "https://other.example.com" }, 403],
    [{ origin: "null" }, 403],
    [{ "sec-fetch-site": "same-site" }, 403],
    [{ "sec-fetch-site": "cross-site", "sec-fetch-mode": "navigate" }, 403],
    [{ host: "localhost:4000" }, 200],
    [{ host: "other.example.com" }, 403],
    [{ host: "127.0.0.1.example.com" }, 403],
  ];
  for (const [headers, status] of cases) {
    const sent = await sendParts(`${url}/graphql`, uploading(["a"]) + file("a", csv(1)) + END, { headers });
    const read = await send(`${url}/export.csv?provider=acme`, { headers });
    expect.soft([sent.status, read.status], JSON.stringify(headers)).toEqual([status, status]);
    expect.soft(read.headers["access-control-allow-origin"]).toBe(headers.origin === FRIEND ? FRIEND : undefined);
  }
  const headers = { origin: FRIEND, "access-control-request-headers": "authorization" };
  expect(await send(`${url}/graphql`, { method: "OPTIONS", headers })).toMatchObject({
    status: 204,
    headers: { "access-control-allow-headers": "authorization" },
  });
});

test("a server with tokens answers to any name", async () => {
  const { url } = await startServer({ ...FEEDS, auth: { tokens: TOKENS } });
  expect((await send(`${url}/health`, { headers: { host: "intake.example.com" } })).status).toBe(200);
});

test("an open server refuses to listen beyond loopback, and answers other names only when told to", async () => {
  const { settings, log } = (await startServer(FEEDS)).app.services;
  const options = { database: ":memory:", port: 0, log };
  await expect(listen(settings, { ...options, host: "0.0.0.0" })).rejects.toThrow(/--allow-anonymous/);
  const open = await listen(settings, { ...options, allowAnonymous: true });
  const answer = await send(`${open.url}/health`, { headers: { host: "intake.example.com" } }).finally(open.close);
  expect(answer.status).toBe(200);
});
