// Joins the command line's modules into a few files, since finding and reading 800 small ones took most of its start.
// Each command still loads only its own. The library is not bundled.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** Libraries that every command needs, and that come in many files. All others are loaded from node_modules. */
const INLINED = ["commander", "kysely", "yaml", "zod"];

const fileAt = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const { dependencies, peerDependencies } = JSON.parse(readFileSync(fileAt("package.json"), "utf8"));

rmSync(fileAt("dist/bundle"), { recursive: true, force: true });
await build({
  absWorkingDir: fileAt(""),
  entryPoints: { "cli/main": "src/cli/main.ts" },
  outdir: "dist",
  // At the same depth as src/files/package-file.ts, which finds the package's root from where it lies.
  chunkNames: "bundle/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !INLINED.includes(name)),
  // Two of them are CommonJS, and require Node.js's own modules.
  banner: {
    js: 'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);',
  },
  logLevel: "warning",
});

const licences = INLINED.map((name) => `${name}\n\n${readFileSync(fileAt(`node_modules/${name}/LICENSE`), "utf8")}`);
writeFileSync(fileAt("dist/bundle/LICENSES.txt"), licences.join("\n"));
