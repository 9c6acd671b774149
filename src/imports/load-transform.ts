import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import { SetupError, textOf } from "../messages/errors.js";
import type { Transform } from "../pipeline/layout.js";
import type { Located } from "../settings/settings.js";

/** The text of each module when it was last loaded. Node.js keeps a module for good, so a changed one needs a new name. */
const loadedSources = new Map<string, { source: string; version: number }>();

/** Loads an ES module or a CommonJS one. */
async function loadModule(file: string, source: string): Promise<{ default?: unknown }> {
  const require = createRequire(file);
  const last = loadedSources.get(file) ?? { source, version: 0 };
  const version = last.version + Number(last.source !== source);
  loadedSources.set(file, { source, version });
  if (version > last.version) delete require.cache[file];
  try {
    return await import(pathToFileURL(file).href + (version > 0 ? `?version=${version}` : ""));
  } catch (error) {
    // Under a package.json with `"type": "module"`, Node.js runs a CommonJS file as an ES module. The error has no code.
    const isCommonJs = error instanceof ReferenceError && /^(module|exports|require) is not/.test(error.message);
    if (!isCommonJs) throw error;
    const module = { exports: {} };
    const scope = { module, exports: module.exports, require, __filename: file, __dirname: dirname(file) };
    compileFunction(source, Object.keys(scope), { filename: file })(...Object.values(scope));
    return { default: module.exports };
  }
}

/** Loads a module of the operator's. Its path comes from the settings or the command line, never from a request. */
export async function loadTransform({ text: path, place }: Located): Promise<Transform> {
  let loaded: { default?: unknown };
  let source: string;
  try {
    // As with `require`, the path may leave out `.js`.
    const file = createRequire(path).resolve(path);
    source = readFileSync(file, "utf8");
    loaded = await loadModule(file, source);
  } catch (error) {
    const cause = textOf(error).split(/\n| imported from/)[0];
    throw new SetupError(`${place}: ${path} cannot be loaded: ${cause}.`);
  }
  // CommonJS that was compiled from a module has its default export one level down.
  const exported =
    typeof loaded.default === "object" ? (loaded.default as { default?: unknown } | null)?.default : loaded.default;
  if (typeof exported !== "function")
    throw new SetupError(`${place}: ${path} must export a function, as \`module.exports\` or by default.`);
  return Object.assign((record: Record<string, string>): unknown => exported(record), { source });
}
