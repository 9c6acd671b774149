#!/usr/bin/env node
import type * as Program from "./program.js";

// Starts the bundle of program.ts. Compiling it is a third of a short command's time, so V8's compiled code is kept in
// a file beside it. This file imports nothing, since each import would cost time too.

const fs = process.getBuiltinModule("node:fs");
const { createRequire } = process.getBuiltinModule("node:module");
const { fileURLToPath } = process.getBuiltinModule("node:url");
const { Script } = process.getBuiltinModule("node:vm");
const { crc32 } = process.getBuiltinModule("node:zlib");

const bundleFile = fileURLToPath(new URL("../bundle/cli.js", import.meta.url));
const cacheFile = `${bundleFile}.cache`;
const source = fs.readFileSync(bundleFile);

/** V8 checks only its own version and the source's length, and would crash on other code or a damaged file. */
const checksum = (code: Buffer): number => crc32(code, crc32(source));

function readCache(): Buffer | undefined {
  try {
    const file = fs.readFileSync(cacheFile);
    const code = file.subarray(8);
    return file.readDoubleLE() === checksum(code) ? code : undefined;
  } catch {
    return undefined;
  }
}

function writeCache(compile: () => Buffer): void {
  try {
    const descriptor = fs.openSync(cacheFile, "w");
    const [head, code] = [Buffer.alloc(8), compile()];
    head.writeDoubleLE(checksum(code));
    fs.writeFileSync(descriptor, Buffer.concat([head, code]));
  } catch {
    // Where the package cannot be written to, every start compiles.
  }
}

const cachedData = readCache();
const script = new Script(source.toString(), { filename: bundleFile, cachedData });
const program: typeof Program = script.runInThisContext()(
  createRequire(bundleFile),
  bundleFile,
  (name: string) => import(name),
);
if (!cachedData || script.cachedDataRejected)
  process.on("exit", () => program.wasSmallLoad() && writeCache(() => script.createCachedData()));
program.start(process.argv.slice(2));
