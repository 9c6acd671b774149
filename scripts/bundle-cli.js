// Joins the command line's modules into one file, since finding and reading 800 small ones took most of its start.
// It is CommonJS, so a module still runs only once a command asks for it. The library is not bundled.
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
  entryPoints: ["src/cli/main.ts"],
  // At the same depth as src/files/package-file.ts, which finds the package's root from where it lies.
  outfile: "dist/bundle/cli.cjs",
  bundle: true,
  format: "cjs",
  platform: "node",
  target: "node20",
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !INLINED.includes(name)),
  define: { "import.meta.url": "ownUrl" },
  banner: { js: '"use strict"; const ownUrl = require("node:url").pathToFileURL(__filename).href;' },
  logLevel: "warning",
});

const licences = INLINED.map((name) => `${name}\n\n${readFileSync(fileAt(`node_modules/${name}/LICENSE`), "utf8")}`);
writeFileSync(fileAt("dist/bundle/LICENSES.txt"), licences.join("\n"));

// An `import` would have Node.js scan the whole bundle for its exports first.
const start = 'import { createRequire } from "node:module";\ncreateRequire(import.meta.url)("../bundle/cli.cjs");\n';
writeFileSync(fileAt("dist/cli/main.js"), `#!/usr/bin/env node\n${start}`);
