import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { loadToTarget } from "../../src/index.js";
import { parseAddress } from "../../src/targets/address.js";
import { elasticsearchStore } from "../../src/targets/elasticsearch.js";
import { useServer } from "./harness.js";
import { elasticsearch } from "./servers/elasticsearch.js";
import { call } from "./servers/http.js";
import { installedServer } from "./servers/installed.js";
import { storeSuite } from "./store-suite.js";

const startInstalled = installedServer("elasticsearch");

const columns = ["VIN", "Note", { name: "Price", type: "decimal" }, { name: "@timestamp", type: "datetime" }];
const settings = { yaml: JSON.stringify({ datasets: { cars: { key: ["VIN"], columns } } }) };
const CARS = "VIN,Note,Price,@timestamp\na,2024-01-31,20,2024-01-31T10:00:00Z\nb,none,20.5,2024-02-01T10:00:00Z\n";

describe.runIf(startInstalled)("real OpenSearch", () => {
  // It takes long to start, so the suites share one.
  let starting: ReturnType<typeof startInstalled> | undefined;
  const start = async () => {
    starting ??= startInstalled();
    return { url: (await starting).url, close: async () => {} };
  };
  beforeAll(async () => void (await start()), 240_000);
  afterAll(async () => (await starting)?.close());
  const open = useServer(elasticsearch, start);
  const load = (url: string, options = {}) => loadToTarget(Buffer.from(CARS), url, { settings, ...options });

  async function sumOfPrices(server: string, name: string) {
    await call(server, "POST", `/${name}/_refresh`);
    const { aggregations } = await call(server, "POST", `/${name}/_search`, {
      aggs: { all: { sum: { field: "Price" } } },
    });
    return aggregations.all.value;
  }

  describe("as any store", () => storeSuite(elasticsearch, "real", start));

  test("a column's type decides its field's, whatever the first value is", async () => {
    const { server, name } = await open();
    expect(await load(`opensearch+${server}/${name}`)).toMatchObject({ status: "SUCCEEDED", writtenCount: 2 });
    expect(await sumOfPrices(server, name)).toBe(40.5);
  });

  test("a transform's numbers keep their decimals with no settings too", async () => {
    const { server, name, url } = await open();
    await load(url, { settings: undefined, transform: ({ Price }) => ({ Price: Number(Price) }) });
    expect(await sumOfPrices(server, name)).toBe(40.5);
  });

  test("a field that is mapped as whole is left so, with a warning", async () => {
    const { server, name, url } = await open();
    await call(server, "PUT", `/${name}/_mapping`, { properties: { Price: { type: "long" } } });
    const { messages } = await load(url);
    expect(messages).toMatchObject([{ code: "TARGET_MAPPING", text: expect.stringContaining("'Price' as long") }]);
  });

  test("an index's own rules for new fields are left in charge", async () => {
    const { server, name, url } = await open();
    const words = { match_mapping_type: "string", mapping: { type: "keyword" } };
    await call(server, "PUT", `/${name}/_mapping`, { dynamic_templates: [{ words }] });
    await load(url);
    expect((await call(server, "GET", `/${name}/_mapping`))[name].mappings.properties.VIN).toEqual({ type: "keyword" });
  });

  test("a data stream is created from its template, takes APPEND, and refuses other modes by name", async () => {
    const { url: server } = await start();
    await call(server, "PUT", "/_index_template/sales", { index_patterns: ["sales*"], data_stream: {} });
    const url = `opensearch+${server}/sales`;
    expect(await load(url)).toMatchObject({ status: "SUCCEEDED", writtenCount: 2 });
    expect(await sumOfPrices(server, "sales")).toBe(40.5);
    expect((await load(url, { mode: "UPSERT" })).error.text).toMatch(/data stream.*Use APPEND/);

    // After a lost reply, this is how a document is known to have arrived.
    const store = await elasticsearchStore(parseAddress(url, {}));
    onTestFinished(() => store.close());
    await store.declare([], "APPEND");
    const entries = ["none", "b"].map((id, index) => ({ id, index, idSource: "key", fields: {} }));
    expect(await store.read(entries)).toMatchObject([undefined, { Price: 20.5 }]);
  });
});
