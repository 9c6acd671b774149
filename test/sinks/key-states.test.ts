import fc from "fast-check";
import { expect, test } from "vitest";
import { HashTable } from "../../src/sinks/keyed/hash-table.js";
import { RowHasher } from "../../src/sinks/keyed/row-hasher.js";
import { WordLog } from "../../src/sinks/keyed/word-log.js";
import { tempFolder } from "../support/database.js";

const DATASET = { key: [0, 1], columns: ["text", "text", "text", "text", "integer"].map((type) => ({ type })) };

function hashOf(row: unknown[], secret = "secret") {
  const hasher = new RowHasher(secret, DATASET);
  hasher.addRow(row);
  const hashes = hasher.take();
  return { key: hashes.subarray(0, 4).join(), rest: hashes.subarray(4).join() };
}

test("rows that differ only in where their text lies have different hashes", () => {
  const piece = fc.constantFrom("a", "\u0001", "abcdefghijkl", "lkjihgfedcba", "é", "x".repeat(4092));
  const text = fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join(""));
  const number = fc.constantFrom(null, 0, 1, 2 ** 53, 2n ** 53n + 1n, 0x3ff0_0000_0000_0000n);
  const seen = new Map<string, string>();
  for (const row of fc.sample(fc.tuple(text, text, fc.option(text), fc.option(text), number), {
    seed: 1,
    numRuns: 3000,
  })) {
    const { key, rest } = hashOf(row);
    for (const [hash, values] of [
      [key, row.slice(0, 2)],
      [rest, row.slice(2)],
    ] as const) {
      const spelled = values.map((value) => `${typeof value} ${value}`).join("|");
      expect(seen.get(hash) ?? spelled).toBe(spelled);
      seen.set(hash, spelled);
    }
  }
  expect(hashOf(["a", "b", "c"], "another secret").key).not.toBe(hashOf(["a", "b", "c"]).key);
});

test("a table tells hashes apart that begin alike, and keeps them as it grows", () => {
  const hashes = Array.from({ length: 5000 }, (_, at) => Int32Array.of(at % 3, Math.imul(at >> 3, 0x9e3779b1), at, 0));
  const table = new HashTable((number, words, at) => Math.abs(number) - 1 === words[at + 2]);
  for (const [at, hash] of hashes.entries()) table.set(hash, 0, table.get(hash, 0), -(at + 1));
  for (const [at, hash] of hashes.entries()) if (at % 2) table.set(hash, 0, table.get(hash, 0), at + 1);
  expect(hashes.map((hash) => table.get(hash, 0))).toEqual(hashes.map((_, at) => (at % 2 ? at + 1 : -(at + 1))));
  expect(table.get(Int32Array.of(0, 0, 9999, 0), 0)).toBe(0);
});

test("a log gives back its entries in any order, from memory and from its file", async () => {
  const log = new WordLog(2, 200_000, tempFolder());
  for (let index = 0; index < 50_000; index++) {
    const at = log.append();
    log.words.set([index, -index - 1], at);
    if (index % 7000 === 0) await log.spill();
  }
  await log.spill();
  const wrong = Array.from({ length: 50_000 }, (_, at) => (at * 7919) % 50_000).filter((index) => {
    const at = log.seek(index);
    return log.words[at] !== index || log.words[at + 1] !== -index - 1;
  });
  await log.close();
  expect(wrong).toEqual([]);
});
