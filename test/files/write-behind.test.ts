import { randomBytes } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { WriteBehind } from "../../src/files/write-behind.js";
import { chunked } from "../support/read.js";

test.each([0, 1, 262_144, 1_000_001])("%i bytes reach a slow writer whole and in order", async (size) => {
  const bytes = randomBytes(size);
  const written: Buffer[] = [];
  const writer = new WriteBehind(async (piece) => {
    await setImmediate();
    written.push(Buffer.from(piece));
  });
  for (const chunk of chunked(bytes, [7, 65_536, 600_000])) await writer.add(chunk);
  await writer.end();
  expect(Buffer.concat(written).equals(bytes)).toBe(true);
});

test.each([1, 2, 3])("a failure of write %i of 3 is not lost, and nothing is written after it", async (failing) => {
  let writes = 0;
  const writer = new WriteBehind(async () => {
    if (++writes === failing) throw new Error("The disk is full.");
  });
  await expect(writer.add(Buffer.alloc(600_000)).then(() => writer.end())).rejects.toThrow("The disk is full.");
  await writer.settled();
  expect(writes).toBe(failing);
});
