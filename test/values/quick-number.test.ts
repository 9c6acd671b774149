import fc from "fast-check";
import { expect, test } from "vitest";
import { Conventions } from "../../src/values/conventions.js";
import { parseDecimal, parseInteger } from "../../src/values/number.js";
import { quickNumber, quickSignOf } from "../../src/values/quick-number.js";

test("whatever the quick reading of a number takes, the full rules read the same", () => {
  const digits = fc.string({
    unit: fc.constantFrom("0", "1", "9", "00", "123", ".", ",", ".456", ",789"),
    maxLength: 7,
  });
  const parts = fc.tuple(
    fc.constantFrom("", "-"),
    fc.constantFrom("", "", "$"),
    digits,
    fc.constantFrom("", "", " €", "£"),
  );
  let taken = 0;
  fc.assert(
    fc.property(parts, fc.constantFrom(".", ",", undefined), fc.boolean(), ([sign, ...rest], decimalMark, isWhole) => {
      const column = () =>
        Object.assign(new Conventions({ decimalMark }).of(), { quickSign: quickSignOf(rest[0] || rest[2].trim()) });
      const quick = quickNumber(sign + rest.join(""), column(), isWhole);
      if (quick === undefined) return;
      taken++;
      // These signs mean the same, and only the full rules know them.
      const spelled = (sign ? "−" : "+") + rest.join("");
      expect(quickNumber(spelled, column(), isWhole)).toBeUndefined();
      expect(quick).toBe((isWhole ? parseInteger : parseDecimal)(spelled, column()));
    }),
    { seed: 1, numRuns: 20_000 },
  );
  expect(taken).toBeGreaterThan(1000);
});
