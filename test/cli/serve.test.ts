import { once } from "node:events";
import { expect, test } from "vitest";
import { until } from "../support/api.js";
import { jsonLines, SETTINGS, workplace } from "./run.js";

test("it says that it uses the shipped settings, and stops cleanly right after its address", async () => {
  const { child, ended } = workplace({}).start("serve --port 0", { PORT: "bad", DATABASE_URL: ":memory:" });
  child.stdout.once("data", () => child.kill("SIGTERM"));
  const { code, stdout, stderr } = await ended;
  expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringMatching(/http:\/\/127\.0\.0\.1:\d+/) });
  expect(jsonLines(stderr)).toMatchObject([
    { msg: expect.stringContaining("shipped settings") },
    { msg: "listening", database: ":memory:" },
    { msg: "stopping" },
  ]);
});

test("a log reader that stops neither blocks it nor keeps it alive", async () => {
  const settings = `${SETTINGS}port: 1\nproviders: { acme: { columns: [VIN, Pricee] } }`;
  const { child, seen } = workplace({ "settings.yaml": settings }).start("serve", { PORT: "0" });
  const [url] = await until(() => seen.stderr.includes("listening") && /http:\S+/.exec(seen.stdout));
  expect(jsonLines(seen.stderr)[0].msg).toMatch(/settings.yaml:3.*Did you mean "Price"/);
  child.stderr.pause();
  const ask = async () => {
    for (let left = 200; left > 0; left--) await (await fetch(`${url}/nothing`)).text();
  };
  await Promise.all(Array.from({ length: 10 }, ask));
  child.kill("SIGTERM");
  expect(await once(child, "exit")).toEqual([0, null]);
});
