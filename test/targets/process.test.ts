import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { build } from "esbuild";
import { afterAll, beforeAll, expect, test } from "vitest";
import { STORES } from "./harness.js";

// The targets run in a process of their own, from a folder where no driver is installed.
let folder: string;

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), "csv-intake-targets-"));
  await build({
    entryPoints: ["src/targets/open-target.ts"],
    outfile: join(folder, "targets.mjs"),
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
  });
});
afterAll(() => rm(folder, { recursive: true }));

function run(script: string) {
  const program = `import { openTarget, TargetClosed } from "./targets.mjs"; ${script}`;
  return spawn(process.execPath, ["--input-type=module", "--eval", program], { cwd: folder });
}

test.each(STORES)("a missing driver for $kind gives the command that installs it", async (fixture) => {
  const server = await fixture.start();
  const url = JSON.stringify(fixture.place(server.url, "cars").url);
  const output = await text(run(`await openTarget(${url}).catch((error) => console.log(String(error)));`).stdout);
  await server.close();

  const [, driver, major] = /^TargetError: .*`npm install (\S+)@(\d+)`/.exec(output) ?? [];
  const { peerDependencies, peerDependenciesMeta } = JSON.parse(await readFile("package.json", "utf8"));
  expect(peerDependencies[driver]).toContain(`^${major}.`);
  expect(peerDependenciesMeta[driver]).toEqual({ optional: true });
});

test("a closed pipe ends the terminal quietly", async () => {
  const child = run(`
    const target = await openTarget("-");
    const write = () => target.write(Array(500).fill({ body: { n: 1 } }), "APPEND", new AbortController().signal);
    try {
      for (;;) await Promise.all([write(), write(), write(), write()]);
    } catch (error) {
      if (!(error instanceof TargetClosed)) throw error;
    }`);
  child.stdout.once("data", () => child.stdout.destroy());
  const [errors, [code]] = await Promise.all([text(child.stderr), once(child, "exit")]);
  expect({ errors, code }).toEqual({ errors: "", code: 0 });
});
