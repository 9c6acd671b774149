import { expect, test } from "vitest";
import { loadToTarget, type Target } from "../../src/index.js";
import { until } from "../support/api.js";

const never = () => new Promise<never>(() => {});

test.each(["transform", "source", "declare", "write"])("an abort ends a load whose %s is stuck", async (step) => {
  const stop = new AbortController();
  let isStuck = false;
  const at = <Result>(own: string, result: Result) => {
    if (own !== step) return Promise.resolve(result);
    isStuck = true;
    return never();
  };
  async function* source() {
    yield Buffer.from("a,b\n1,2\n");
    await at("source", undefined);
  }
  const target: Target = { modes: ["APPEND"], declare: () => at("declare", []), write: () => at("write", []) };
  const loading = loadToTarget(source(), target, { signal: stop.signal, transform: (row) => at("transform", row) });
  await until(() => isStuck);
  stop.abort();
  expect(await loading).toMatchObject({ status: "CANCELLED", writtenCount: 0 });
});
