import { realpath, stat } from "node:fs/promises";
import { isAbsolute, join, posix, relative, resolve, sep } from "node:path";
import { tinyglobby } from "../lazy/libraries.js";
import { badInput, RequestError } from "../messages/errors.js";
import { quoted } from "../messages/message.js";
import { type SourceFile, steadyReader } from "./source-file.js";

const isInside = (root: string, path: string): boolean =>
  !isAbsolute(relative(root, path)) && relative(root, path).split(sep)[0] !== "..";

const outside = (path: string) => new RequestError("FORBIDDEN", `${quoted(path)} leads out of importRoot.`);

/** A glob parts folders with slashes on every system, and takes a backslash for an escape. */
export const globOf = (pattern: string, separator: string = sep): string =>
  pattern.replaceAll(separator, "/").split("*").map(tinyglobby().escapePath).join("*");

/** Files that match a pattern in which only `*` and `**` are special, sorted. */
export async function matchFiles(pattern: string, folder: string): Promise<string[]> {
  const isFile = async (path: string) => (await stat(resolve(folder, path)).catch(() => undefined))?.isFile();
  if (!pattern.includes("*")) return (await isFile(pattern)) ? [pattern] : [];
  const found = await tinyglobby().glob(globOf(pattern), {
    cwd: folder,
    onlyFiles: false,
    expandDirectories: false,
    absolute: isAbsolute(pattern),
  });
  const files = [];
  for (const path of found) if (await isFile(path)) files.push(path);
  return files.sort();
}

/** The files under `importRoot` that the patterns name, each once, sorted by path. */
export async function findServerFiles(
  importRoot: string | undefined,
  patterns: readonly string[],
): Promise<{ name: string; size: number }[]> {
  if (!importRoot) throw new RequestError("FORBIDDEN", "importFiles is off until the settings name an importRoot.");
  if (patterns.length === 0) throw badInput("Give at least one path.");
  const root = await realpath(importRoot).catch(() => {
    throw new RequestError("UNAVAILABLE", "The folder that importRoot names does not exist.");
  });
  const files = new Map<string, { name: string; size: number }>();
  for (const given of patterns) {
    const pattern = posix.normalize((isAbsolute(given) ? relative(importRoot, given) : given).replaceAll(sep, "/"));
    if (given.includes("\0") || !isInside(root, join(root, pattern))) throw outside(given);
    const names = await matchFiles(pattern, root);
    if (names.length === 0) throw new RequestError("NOT_FOUND", `No file under importRoot matches ${quoted(given)}.`);
    for (const name of names) {
      const path = await realpath(join(root, name));
      if (!isInside(root, path)) throw outside(name);
      if (!files.has(path)) files.set(path, { name, size: (await stat(path)).size });
    }
  }
  return [...files.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** Where a link leads is checked again on opening, since a job may have waited long. */
export function serverFile(importRoot: string, { name, size }: { name: string; size: number }): SourceFile {
  const read = steadyReader(name);
  async function* open(): AsyncGenerator<Buffer> {
    const [root, path] = await Promise.all([realpath(importRoot), realpath(join(importRoot, name))]);
    if (!isInside(root, path)) throw outside(name);
    yield* read(path);
  }
  return { name, size, isOnDisk: true, open };
}
