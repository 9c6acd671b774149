import { fstatSync, open, statSync } from "node:fs";
import { Socket } from "node:net";
import { promisify } from "node:util";
import type { SourceFile } from "../files/source-file.js";
import { findFiles } from "../library/sources.js";
import { badInput } from "../messages/errors.js";

const isStdin = (name: string): boolean => name === "-" || name === "/dev/stdin";

function isPipe(name: string): boolean {
  try {
    return statSync(name).isFIFO();
  } catch {
    return false;
  }
}

/** The files that a command's arguments name. None at all, or `-`, is standard input. */
export async function inputsOf(names: readonly string[]): Promise<SourceFile[]> {
  if (names.length === 0 && process.stdin.isTTY) throw badInput("Name a file, or pipe one in.");
  const [first = "-"] = names;
  if (names.length > 1 && names.some((name) => isStdin(name) || isPipe(name)))
    throw badInput("Standard input or a pipe is loaded alone, with no other file.");
  if (isStdin(first)) {
    const input = fstatSync(0);
    return [{ name: "stdin", size: input.isFile() ? input.size : undefined, open: () => process.stdin }];
  }
  if (!isPipe(first)) return findFiles(names);
  // As from `<(command)`. Read as a file, a stalled pipe would hold a thread, and that would keep the process alive.
  const fd = await promisify(open)(first, "r");
  return [{ name: first, open: () => new Socket({ fd, writable: false }) }];
}
