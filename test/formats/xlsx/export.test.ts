import { expect, test } from "vitest";
import { exportWorkbook } from "../../../src/queries/export-workbook.js";

const ofRows = (count: number) =>
  exportWorkbook(
    {
      stem: "cars",
      sheet: "cars",
      columns: [{ label: "km", type: "integer" }],
      async *lines() {
        yield Buffer.from("[1]\n".repeat(count));
      },
    },
    {},
  );

test("an export may fill a sheet, and one row more is refused", async () => {
  expect((await ofRows(1_048_575)).name).toBe("cars.xlsx");
  await expect(ofRows(1_048_576)).rejects.toThrow("more than 1,048,575 rows");
});
