import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { getOperationAST, parse, validate } from "graphql";
import { expect, test } from "vitest";
import { servedSchema } from "../../src/resolvers/schema.js";
import { parseSettings } from "../../src/settings/load.js";
import { workplace } from "../cli/run.js";
import { startServer } from "../support/server.js";
import { type Block, blocks, read, SETTINGS_BLOCKS, SHIPPED } from "./pages.js";

const ADDRESS = /(http:\/\/)?(127\.0\.0\.1|localhost):4000/g;

const pagesOf = (found: Block[]) =>
  [...new Set(found.map(({ page }) => page))].map((page) => ({ page, own: found.filter((one) => one.page === page) }));

const faultsOf = (code: string, settings: string) =>
  validate(servedSchema(parseSettings(settings)).schema, parse(code));

/** A server with the shipped settings, and a folder like the repository's root from which to call it. */
async function readersPlace(files: (url: string) => Record<string, string>) {
  const { url } = await startServer(SHIPPED);
  const place = workplace(files(url));
  cpSync("examples", join(place.folder, "examples"), { recursive: true });
  return place;
}

test.each(blocks("graphql"))("the GraphQL at $page:$line is valid, and runs if it is a query", async (block) => {
  const { page, line, code } = block;
  // An example is for the shipped settings, or else for the last ones above it.
  const above = SETTINGS_BLOCKS.findLast((one) => one.page === page && one.line < line);
  const settings =
    above && (faultsOf(code, SHIPPED).length > 0 || /dataset: "(?!vehicles)/.test(code)) ? above.code : SHIPPED;
  expect(faultsOf(code, settings)).toEqual([]);
  if (getOperationAST(parse(code))?.operation !== "query") return;
  const server = await startServer(settings, { database: ":memory:" });
  if (settings === SHIPPED) await server.upload(read("examples/default.csv"));
  await server.query(code);
});

const curlBlocks = blocks("sh").filter(({ code }) => /\bcurl\b/.test(code) && code.search(ADDRESS) >= 0);

test.each(pagesOf(curlBlocks))("the curl commands of $page get answers with no error", async ({ own }) => {
  const script = (code: string, url: string) =>
    [
      "set -eo pipefail",
      'curl() { command curl --silent --show-error --fail-with-body --noproxy "*" "$@"; }',
      // The test has its own server, so what installs or starts one is left out.
      code.replace(/^(git|cd|npm|npx|node|csv-intake|sqlite3) .*$/gm, "").replace(ADDRESS, url),
    ].join("\n");
  const { launch } = await readersPlace((url) =>
    Object.fromEntries(own.map(({ line, code }) => [`${line}.sh`, script(code, url)])),
  );
  for (const { line } of own) {
    const { code, stdout, stderr } = await launch("bash", [`${line}.sh`]).ended;
    expect(code, `line ${line}: ${stdout}${stderr}`).toBe(0);
    expect(stdout, `line ${line}`).not.toMatch(/"errors"|"status": ?"FAILED"/);
  }
});

test("the examples of csv-intake/client type-check and run", async () => {
  const examples = blocks("ts").filter(({ code }) => code.includes('"csv-intake/client"'));
  const { folder, launch } = await readersPlace((url) =>
    Object.fromEntries(examples.map(({ code }, at) => [`${at}.mts`, code.replace(ADDRESS, url)])),
  );
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(resolve("."), join(folder, "node_modules/csv-intake"));
  symlinkSync(resolve("node_modules/@types"), join(folder, "node_modules/@types"));
  const node = (...args: string[]) => launch(process.execPath, args).ended;

  const flags = "--strict --skipLibCheck --module nodenext --target es2022 --lib es2022 --types node".split(" ");
  const names = examples.map((_, at) => `${at}.mts`);
  expect(await node(resolve("node_modules/typescript/bin/tsc"), ...flags, ...names)).toMatchObject({
    code: 0,
    stdout: "",
  });
  for (const at of examples.keys()) {
    const { code, stdout, stderr } = await node(`${at}.mjs`);
    expect(code, stderr).toBe(0);
    expect(stdout).not.toContain("FAILED");
  }
});
