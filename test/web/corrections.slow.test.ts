import { expect } from "vitest";
import { HEADER, SETTINGS } from "../client/fixtures.js";
import { startServer } from "../support/server.js";
import { browserTest, button, openPage, region, see } from "./browser.js";

browserTest("thousands of rejected records are drawn a page at a time, and corrected at once", async () => {
  const server = await startServer(SETTINGS);
  const records = Array.from({ length: 5000 }, (_, at) => `V${at},Ford,${at} or so,\n`);
  const { id } = await server.upload(`${HEADER}Good,Kia,1,\n${records.join("")}`);
  const page = await openPage(`${server.url}/#/imports/${id}`);
  page.setDefaultTimeout(120_000);
  const grid = region(page, "Correct the rejected records");
  await see(grid, "5,000 to correct");
  expect(await grid.locator("textarea").count()).toBe(40);
  await page.getByLabel("Price, line 12").press("ArrowDown");
  await see(grid, "11–20 of 5,000");

  await grid.getByText("Find and replace").click();
  await page.getByLabel("Find", { exact: true }).fill("so");
  await page.keyboard.press("Enter");
  await see(grid, "5,000 records changed");
  await see(grid, /^5,000 to correct · 0 ready$/);
  await button(grid, "Undo").click();
  await page.getByLabel("Find", { exact: true }).fill(" or so");
  await see(grid, "5,000 to correct");
  await page.keyboard.press("Enter");
  await button(grid, "Send 5,000 corrected records").click();
  await see(grid, "5,000 corrections loaded");
  expect((await server.values()).slice(1).map(({ Price }) => Price)).toEqual(records.map((_, at) => at));
});
