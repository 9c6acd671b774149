import { expect, test } from "vitest";
import { openTarget, TargetError } from "../../src/targets/open-target.js";
import { keyed, keyless, refusal, useServer } from "./harness.js";
import type { RunningServer, StoreFixture } from "./servers/server.js";

/** What every store must do. */
export function storeSuite(fixture: StoreFixture, which: string, start: () => Promise<RunningServer>): void {
  const open = useServer(fixture, start);
  const { kind, idField } = fixture;

  test("stores each body under its id, with its types", async () => {
    const { write, documents } = await open();
    const cars = { a: { make: "Škoda", price: 12.5, sold: false, note: null }, "007": { make: "Aston\nMartin" } };
    expect(await write([])).toEqual([]);
    expect(await write(keyed(cars))).toEqual([]);
    expect(await documents()).toEqual(cars);
  });

  test("gives documents without an id one each, across batches in flight, and leaves the bodies alone", async () => {
    const { write, documents } = await open();
    const batch = keyless(...Array.from({ length: 50 }, () => Object.freeze({ make: "Fiat" })));
    expect(await Promise.all([write(batch), write(batch), write(batch), write(batch)])).toEqual([[], [], [], []]);
    expect(Object.keys(await documents())).toHaveLength(200);
  });

  test("APPEND refuses an id that exists, even with the same body", async () => {
    const { write, documents } = await open();
    await write(keyed({ b: { n: 1 }, d: { n: 1 } }));
    expect(await write(keyed({ a: { n: 2 }, b: { n: 2 }, c: { n: 2 }, d: { n: 1 } }))).toEqual([
      refusal(1, /"b"/),
      refusal(3, /"d"/),
    ]);
    expect(await documents()).toEqual({ a: { n: 2 }, b: { n: 1 }, c: { n: 2 }, d: { n: 1 } });
  });

  test.each(["APPEND", "UPSERT"] as const)("%s reports what the store refuses inside a good reply", async (mode) => {
    const { write, documents, requireNumericPrice } = await open();
    await requireNumericPrice();
    expect(await write(keyed({ "": {}, a: { price: 1 }, b: { price: "cheap" }, c: { price: 3 } }), mode)).toEqual([
      refusal(0, /key is empty/),
      refusal(2, /price|validation/i),
    ]);
    expect(await documents()).toEqual({ a: { price: 1 }, c: { price: 3 } });
  });

  test("UPSERT inserts, or merges and keeps the fields that the body lacks", async () => {
    const { write, documents } = await open();
    await write(keyed({ a: { make: "Fiat", price: 1, note: "dent" }, b: { make: "Kia" }, e: { make: "Saab" } }));
    const changes = { a: { price: 2, note: null, make: undefined }, b: { "No.Doors": 5 }, c: { price: 3 }, e: {} };
    expect(await write(keyed(changes), "UPSERT")).toEqual([]);
    expect(await documents()).toEqual({
      a: { make: "Fiat", price: 2, note: null },
      b: { make: "Kia", "No.Doors": 5 },
      c: { price: 3 },
      e: { make: "Saab" },
    });
  });

  test("DELETE removes by id, passes over a missing one, and frees the id", async () => {
    const { write, documents } = await open();
    await write(keyed({ a: { n: 1 }, b: { n: 1 }, c: { n: 1 } }));
    expect(await write(keyed({ a: { _rev: "ignored" }, missing: {}, c: {} }), "DELETE")).toEqual([]);
    expect(await write(keyed({ a: {} }), "DELETE")).toEqual([]);
    expect(await write(keyed({ c: { m: 2 } }), "UPSERT")).toEqual([]);
    expect(await documents()).toEqual({ b: { n: 1 }, c: { m: 2 } });
  });

  test.each(["UPSERT", "DELETE"] as const)("%s refuses a document without an id", async (mode) => {
    const { write } = await open();
    expect(await write(keyless({ n: 1 }), mode)).toEqual([refusal(0, /needs an id/)]);
  });

  test("never takes REPLACE", async () => {
    const { write, target } = await open();
    expect(target.modes).toEqual(["APPEND", "UPSERT", "DELETE"]);
    await expect(write(keyed({ a: {} }), "REPLACE")).rejects.toThrow(TargetError);
  });

  test("takes a body's own id where there is no key, and never lets it contradict one", async () => {
    const { write, documents } = await open();
    const own = (id: unknown, n: number) => ({ [idField]: id, n });
    const batch = [...keyless(own("a", 1), own("a", 2), own(7, 3), own([], 4)), ...keyed({ b: own("c", 5) })];
    expect(await write(batch)).toEqual([refusal(1, /"a"/), refusal(3, /text or a number/), refusal(4, /not its key/)]);
    expect(await documents()).toEqual({ a: { n: 1 }, 7: { n: 3 } });
  });

  test("keeps awkward ids apart, and finds them again", async () => {
    const { write, documents } = await open();
    const batch = keyed({ '["a","b"]': {}, "a/b": {}, "a%2Fb": {}, "a b": {}, "Müller~🚗": {} });
    expect(await write(batch)).toEqual([]);
    const decode = kind === "arangodb" ? decodeURIComponent : String;
    const ids = Object.keys(await documents()).map((id) => decode(id));
    expect(ids.sort()).toEqual(batch.map(({ id }) => id).sort());
    await write(batch, "DELETE");
    expect(await documents()).toEqual({});
  });

  test("refuses by itself a document that breaks the store's rules on ids and names", async () => {
    const { write, documents } = await open();
    const broken = {
      couchdb: keyed({ "_design/x": {}, a: { _deleted: true }, b: { _colour: "red" } }),
      mongodb: keyed({ a: { "x\0y": 1 } }),
      elasticsearch: keyed({ ["é".repeat(257)]: {} }),
      arangodb: keyed({ ["é".repeat(43)]: {}, a: { _id: "x" } }),
    }[kind];
    const refusals = await write([...broken, ...keyed({ good: { n: 1 } })]);
    expect(refusals.map(({ index }) => index)).toEqual([...broken.keys()]);
    expect(await documents()).toEqual({ good: { n: 1 } });
  });

  // The local HTTP servers have a small limit. Those of a real Elasticsearch or ArangoDB are too high to try.
  const tooLarge = { mongodb: 17_000_000, couchdb: 9_000_000 }[kind] ?? (which === "local" && 300_000);
  test.runIf(tooLarge)("refuses only the document that is too large", async () => {
    const { write, documents } = await open();
    const text = "x".repeat(tooLarge);
    expect(await write(keyed({ a: {}, b: { text }, c: {} }))).toEqual([refusal(1, /too large/)]);
    expect(await documents()).toEqual({ a: {}, c: {} });
  });

  test("opens a place that exists, named as nosqlimport names it", async () => {
    const { url, name, write, documents } = await open();
    await write(keyed({ a: {} }));
    const plain = url.replace(`${kind}+http`, "http");
    const database = { couchdb: name, mongodb: "cars", elasticsearch: "a-type", arangodb: "cars" }[kind];
    const target = await openTarget(plain.replace(`/${database}`, ""), { kind, database });
    await target.write(keyed({ b: {} }), "APPEND", new AbortController().signal).finally(() => target.close?.());
    expect(await documents()).toEqual({ a: {}, b: {} });
  });

  test("fails early on a wrong password, and does not repeat it", async ({ skip }) => {
    const { url } = await open();
    skip(which === "real" && !url.includes("@"), "this server takes no login");
    const error = await openTarget(url.replace(/\/\/(.*@)?/, "//loader:hunter%2F2@")).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(TargetError);
    expect(error.message).toMatch(/denied access.*Check the user and password/);
    expect(error.stack).not.toContain("hunter");
  });
}
