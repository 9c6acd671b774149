import { expect, test } from "vitest";
import { guessType } from "../../../src/cli/init/guess-type.js";

test.each([
  ["Version", "1.10|1.1|2.9", "text"],
  ["Figure", "1.10|1.1|2.9", "text"],
  ["Release", "1.2.10|3.4.12|2.1.15", "text"],
  ["Slot", "10:00-11:30|12:00-12:45", "text"],
  ["Zip", "02134|94044", "text"],
  ["Sex", "F|F|F", "text"],
  ["Paid", "$1.50|€2.25", "text"],
  ["Price", "4.50|4.5|9.99", "decimal"],
  ["Price", "18.950,-|9,50", "decimal"],
  ["Count", "1|NaN|3", "integer"],
  ["Sold", "t|f", "boolean"],
  ["Sold", "25.03.24|01.04.24", "date"],
  ["Sold", "6/17/67 10:30|1/23/85 0:00", "datetime"],
])("a type does not change what a cell says: %s with %s is %s", (name, cells, type) => {
  expect(guessType(name, cells.split("|"), {}, false).type).toBe(type);
});
