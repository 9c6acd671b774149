import { expect } from "vitest";
import { startServer } from "../support/server.js";
import { browserTest, button, choose, expectAccessible, openPage, region, see } from "./browser.js";

const columns = [
  { name: "VIN", required: true },
  "Make",
  { name: "Mileage", type: "integer" },
  { name: "Price", type: "decimal", required: true },
  { name: "Year", type: "integer", min: 1900, max: 2100 },
];
const SETTINGS = { datasets: { cars: { columns } } };

browserTest("a renamed column is matched in the preview, remembered, and forgotten", async () => {
  const server = await startServer(SETTINGS);
  const page = await openPage(server.url);
  const file = (vin: string) => `VIN,Make,Preis brutto,Tacho,Year\n${vin},Ford,"18,950.00",42000,2019\n`;
  await choose(page, "monday.csv", file("A"));
  await see(page, "Required, and not matched yet: Price");
  expect(await page.getByLabel("Where Preis brutto goes").innerText()).toContain("Price (suggested)");
  expect(await page.locator("main").innerText()).not.toMatch(/the option|[A-Z]+_[A-Z]+/);
  await expectAccessible(page);
  await button(page, "Use Price for Preis brutto").press("Enter");
  await see(region(page, "First rows of cars"), /^18950$/);
  await page.getByLabel("Where Tacho goes").selectOption("Year");
  await see(page, /Would be rejected.* Year: '42000'/);
  await see(page, "Year · not stored");
  await page.getByLabel("Where Tacho goes").selectOption({ value: "2" });
  await button(page, "Remember for next time").click();
  await see(page, "Remembered by");
  await button(page, "Upload file").click();
  await see(page, "1 row added");
  await server.upload(file("B"));
  const stored = { Make: "Ford", Price: 18950, Mileage: 42000, Year: 2019 };
  expect(await server.values()).toEqual(["A", "B"].map((VIN) => ({ VIN, ...stored })));

  await page.getByRole("link", { name: "New upload" }).click();
  await choose(page, "wednesday.csv", file("C"));
  await button(page, "Forget").click();
  await see(page, "Required, and not matched yet: Price");
});

browserTest("a file without a header is matched by position, and its rejected records can be corrected", async () => {
  const server = await startServer(SETTINGS);
  const page = await openPage(server.url);
  await choose(page, "bare.csv", "9500,A1\n7200,B2\n8100,C3\n72oo,D4\n");
  await see(page, "Required, and not matched yet: VINPrice");
  await page.getByLabel("Where Column 1 goes").selectOption({ value: "3" });
  await page.getByLabel("Where Column 2 goes").selectOption({ value: "0" });
  await see(page, "Would be rejected");
  await button(page, "Upload file").click();
  await page.getByLabel("Price, line 4").fill("7300");
  await button(page, "Send 1 corrected record").click();
  await see(page, "1 correction loaded");
  expect((await server.values()).map(({ VIN, Price }) => VIN + Price)).toEqual([
    "A19500",
    "B27200",
    "C38100",
    "D47300",
  ]);
});

browserTest("the decimal mark is not blamed for a cell under the wrong column", async () => {
  const server = await startServer(SETTINGS);
  const page = await openPage(server.url);
  await choose(page, "unknown.csv", "aa;bb;cc;dd;ee\nA;Ford;5;7;10.000\nB;Kia;6;8;12.000\n");
  await see(page, "The column names are not known");
  expect(await page.getByText("The numbers read two ways").count()).toBe(0);
  await choose(page, "in-order.csv", "aa;bb;cc;dd;ee\nA;Ford;5;10.000;2019\nB;Kia;6;12.000;2020\n");
  await see(region(page, "First rows of cars"), "2020");
  await button(page, "These columns are right").click();
  await see(button(page, /Decimal comma/), /^10000$/);
  await choose(page, "swapped.csv", "VIN;Price;Year\nA;2019;10.000\n");
  await see(page, "“10.000” does not fit Year");
  expect(await button(page, "10.000").count()).toBe(0);
});
