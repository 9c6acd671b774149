import { fileURLToPath } from "node:url";
import { build } from "esbuild";

// The server serves index.html as `/`, and each other file as `/assets/NAME`.
await build({
  absWorkingDir: fileURLToPath(new URL(".", import.meta.url)),
  entryPoints: {
    app: "main.tsx",
    graphiql: "graphiql.ts",
    style: "styles/index.css",
    index: "index.html",
    icon: "icon.svg",
  },
  loader: { ".html": "copy", ".svg": "copy" },
  outdir: "../dist/web",
  bundle: true,
  minify: true,
  format: "iife",
  target: ["es2022", "chrome120", "firefox120", "safari17"],
  logLevel: "warning",
});
