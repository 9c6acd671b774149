import { expect } from "vitest";
import { SETTINGS } from "../client/fixtures.js";
import { rows, workbook } from "../formats/workbooks.js";
import { startServer } from "../support/server.js";
import { browserTest, button, choose, openPage, region, see } from "./browser.js";

const NAMES = ["VIN", "Make", "Price", "Sold"];

browserTest("a workbook's sheet is chosen in the preview, and its rejected records are corrected", async () => {
  const server = await startServer(SETTINGS);
  const page = await openPage(server.url);
  const south = rows(NAMES, ["S1", "Kia", 1.25], ["S2", "Ram", "ask"], [null, "Fiat", 1.234]);
  await choose(page, "stock.xlsx", workbook({ North: rows(NAMES, ["N1", "Ford", 5]), South: south }));
  await see(page, "The workbook has several sheets");
  await page.getByLabel("Sheet").selectOption("South");
  await see(region(page, "First rows of cars"), "S1");
  await button(page, "Upload file").click();
  await see(region(page, "Problems"), "Price (C3)");
  await page.getByLabel("Price, line 3").fill("7.5");
  await page.getByLabel("VIN, line 4").fill("S3");
  await button(page, "Send 2 corrected records").click();
  await see(page, "2 corrections loaded");
  expect((await server.values()).map(({ Price }) => Price)).toEqual([1.25, 7.5, 1.234]);
});
