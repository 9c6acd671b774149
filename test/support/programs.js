import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The first of these programs on the PATH, or else in the further folders. */
export function findProgram(names, furtherFolders = []) {
  const folders = [...(process.env.PATH ?? "").split(delimiter), ...furtherFolders];
  return folders.flatMap((folder) => names.map((name) => join(folder, name))).find(existsSync);
}

/** Says that some tests cannot run, or fails if the environment's `variable` insists on them. */
export function reportSkipped(tests, reason, variable) {
  if (process.env[variable] === "1") throw new Error(`${reason} ${variable}=1 lets no test be skipped.`);
  process.stderr.write(`SKIPPED ${tests}: ${reason}\n`);
}
