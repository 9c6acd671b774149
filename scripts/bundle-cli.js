// Joins the command line's modules into one file, since finding and reading 800 small ones took most of its start.
// A module in it still runs only once a command asks for it. Each thread gets a file of its own for the same reason.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { init, parse } from "es-module-lexer";
import { build } from "esbuild";

/** Libraries that every command needs, and that come in many files. All others are loaded from node_modules. */
const INLINED = ["commander", "kysely", "lru-cache", "yaml", "zod"];

const fileAt = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const { dependencies, peerDependencies } = JSON.parse(readFileSync(fileAt("package.json"), "utf8"));

async function bundle(entry, options) {
  const { outputFiles } = await build({
    absWorkingDir: fileAt(""),
    entryPoints: [entry],
    write: false,
    bundle: true,
    platform: "node",
    target: "node20",
    external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !INLINED.includes(name)),
    logLevel: "warning",
    ...options,
  });
  return outputFiles[0].text;
}

/** Code from a cache cannot use `import()`, so src/cli/main.ts lends it a function that does. */
async function withLentImport(code) {
  await init;
  const calls = parse(code)[0].filter(({ d: bracket }) => bracket >= 0);
  return calls.reduceRight((text, { ss, d }) => `${text.slice(0, ss)}lentImport${text.slice(d)}`, code);
}

const program = await bundle("src/cli/program.ts", {
  format: "iife",
  globalName: "program",
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  define: { "import.meta.url": "ownUrl" },
});
const licences = INLINED.map((name) => `${name}\n\n${readFileSync(fileAt(`node_modules/${name}/LICENSE`), "utf8")}`);

// At the same depth as src/files/package-file.ts, which finds the package's root from where it lies.
const files = {
  "cli.js": `(function (require, ownPath, lentImport) {
"use strict";
const ownUrl = require("node:url").pathToFileURL(ownPath).href;
${await withLentImport(program)}
return program;
})`,
  "sqlite-thread.cjs": await bundle("src/db/sqlite/worker.ts", { format: "cjs" }),
  "json-thread.cjs": await bundle("src/pipeline/long-json/worker.ts", { format: "cjs" }),
  "LICENSES.txt": licences.join("\n"),
};
rmSync(fileAt("dist/bundle"), { recursive: true, force: true });
mkdirSync(fileAt("dist/bundle"), { recursive: true });
for (const [name, text] of Object.entries(files)) writeFileSync(fileAt(`dist/bundle/${name}`), text);
