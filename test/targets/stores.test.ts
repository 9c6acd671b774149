import { describe, expect, onTestFinished, test } from "vitest";
import { openTarget } from "../../src/targets/open-target.js";
import { keyed, refusal, STORES, useServer } from "./harness.js";
import { arangodb } from "./servers/arangodb.js";
import { call } from "./servers/http.js";
import { realServer } from "./servers/installed.js";
import { storeSuite } from "./store-suite.js";

const SERVERS = STORES.flatMap((fixture) => {
  const startReal = realServer(fixture.kind);
  const local = { fixture, which: "local", start: fixture.start };
  return startReal ? [local, { fixture, which: "real", start: startReal }] : [local];
});

describe.each(SERVERS)("$which $fixture.kind", ({ fixture, which, start }) => {
  storeSuite(fixture, which, start);
});

test.each(STORES)("$kind fails early on a store that has stopped", async (fixture) => {
  const stopped = await fixture.start();
  await stopped.close();
  const impatient = fixture.kind === "mongodb" ? "?serverSelectionTimeoutMS=100" : "";
  const opening = openTarget(fixture.place(stopped.url, "cars").url + impatient);
  await expect(opening).rejects.toThrow(/at \w+:\/\/127\.0\.0\.1:\d+ cannot be reached/);
});

describe("an edge collection of arangodb", () => {
  const open = useServer(arangodb, realServer("arangodb") ?? arangodb.start);

  test("reports each refusal at its own position, after an edge that lacks an end", async () => {
    const { server, name, url } = await open();
    await call(server, "POST", `/_db/${name}/_api/collection`, { name: "tows", type: 3 });
    const target = await openTarget(url.replace(/cars$/, "tows"));
    onTestFinished(() => target.close?.());
    const edge = { _from: "cars/a", _to: "cars/b" };
    const { signal } = new AbortController();
    await target.write(keyed({ c: edge }), "APPEND", signal);
    const refusals = await target.write(keyed({ a: { _from: "cars/a" }, b: edge, c: edge }), "APPEND", signal);
    expect(refusals).toEqual([refusal(0, /_from and _to/), refusal(2, /"c"/)]);
  });
});
