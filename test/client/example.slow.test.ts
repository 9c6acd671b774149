import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { tempFolder } from "../support/database.js";
import { BIN } from "../support/process.js";
import { startServer } from "../support/server.js";

/** The example as a user's project, with this package installed in it. */
function copyExample(): string {
  const folder = tempFolder();
  cpSync("examples/typed-client", folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(resolve("."), join(folder, "node_modules/csv-intake"));
  for (const name of readdirSync("node_modules").filter((one) => one.startsWith("@")))
    symlinkSync(resolve("node_modules", name), join(folder, "node_modules", name));
  return folder;
}

test("examples/typed-client generates its types, compiles and runs", async () => {
  const { url } = await startServer(readFileSync("settings.yaml", "utf8"));
  const cwd = copyExample();
  const node = async (script: string, ...args: string[]) =>
    (await promisify(execFile)(process.execPath, [resolve(script), ...args], { cwd })).stdout;
  writeFileSync(join(cwd, "schema.graphql"), await node(BIN, "schema", "--settings", resolve("settings.yaml")));
  await node("node_modules/.bin/graphql-codegen");
  const misuse = `
    // @ts-expect-error A required variable is missing.
    void (() => client.request(CheapVehiclesDocument));
    // @ts-expect-error The query does not ask for this column.
    for await (const { mileage } of vehicles);`;
  writeFileSync(join(cwd, "main.ts"), misuse, { flag: "a" });
  await node("node_modules/.bin/tsc");
  const output = await node(join(cwd, "dist/main.js"), url, resolve("examples/default.csv"));
  expect(output).toMatch(/^SUCCEEDED: 3 rows\n(\w+ \S+ \d+\.\d\d\n)+$/);
}, 120_000);
