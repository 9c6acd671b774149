import { expect, test } from "vitest";
import { plainWords } from "../../web/plain-words.js";

test.each([
  ["The file has no records. If it is meant to be empty, set the option allowEmpty.", "The file has no records."],
  ["It lacks one. Add it, rename it, or set the option mapping.", "It lacks one. Add it, or rename it."],
  ["It has bad bytes. Type them again, or set the option encoding.", "It has bad bytes. Type them again."],
  [
    "It was guessed. If that is wrong, set the option encoding or save it.",
    "It was guessed. If that is wrong, save it.",
  ],
  ["Other dates may be misread too: set the option dateOrder.", "Other dates may be misread too."],
  [
    "'1.5' is not whole when the mark is '.'. If it is not, set decimalMark.",
    "'1.5' is not whole when the mark is '.'.",
  ],
  ["The file is past maxRejected, which is 5. Correct it.", "The file is past the limit of 5. Correct it."],
  ['It is unknown. Send it as the option mapping: [{ source: "Nr. 1", column: "VIN" }]', "It is unknown."],
  ["To send only some, put their names first, or set the option mapping.", "To send only some, put their names first."],
  ["Line 9: 'End' was skipped, as the option footerLines says.", "Line 9: 'End' was skipped."],
  ["It could be a row, and maxRejected is 0.", "It could be a row, and no record may be lost."],
  [
    "It has 4 rows, a loss past maxShrink, which is 0.6. Check it.",
    "It has 4 rows, which is a greater loss than is allowed. Check it.",
  ],
  ["It is older than the history that is kept (keepImports).", "It is older than the history that is kept."],
  ["It is loaded as UPSERT and replaces nothing.", "It is loaded as “Add or update” and replaces nothing."],
])("%s loses its advice to programmers", (text, plain) => expect(plainWords(text)).toBe(plain));

test("a sender's own text is left as it is", () => {
  const text = "Line 2, Note: 'Fine. Then set the option pack, as REPLACE says' is not in the file's list.";
  expect(plainWords(text)).toBe(text);
});
