import { tmpdir } from "node:os";
import fc from "fast-check";
import { expect, test } from "vitest";
import { StringStore } from "../../../src/formats/xlsx/string-store.js";

test("every string comes back, however few of them fit in memory", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.string({ unit: "binary" }), { size: "large", maxLength: 200 }),
      fc.nat(4000),
      async (texts, room) => {
        const store = new StringStore(room, tmpdir());
        for (const [at, text] of texts.entries()) {
          store.add(text);
          if (at % 50 === 0) await store.flush();
        }
        await store.flush();
        expect([...texts.keys()].reverse().map((at) => store.get(at))).toEqual(texts.toReversed());
        for (const index of [-1, 0.5, Number.NaN, texts.length]) expect(store.get(index)).toBeUndefined();
        await store.close();
      },
    ),
    { seed: 1, numRuns: 50 },
  ));
