import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { cars, HEADER, SETTINGS } from "../client/fixtures.js";
import { startServer } from "../support/server.js";
import { browserTest, button, choose, expectAccessible, openPage, region, see } from "./browser.js";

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

browserTest("a file of several record types is previewed by dataset, and its records are corrected", async () => {
  const server = await startServer(readFileSync("examples/planets/settings.yaml", "utf8"));
  const page = await openPage(`${server.url}/#/upload`);
  await choose(page, "sky.csv", "moon,I,Earth,Moon,3474\nplanet,I,Mars,big\ncrater,I,Earth,Moon,Tycho,wide\n");
  await see(region(page, "First rows of craters"), "Tycho");
  await button(page, "Upload file").click();
  await see(region(page, "Rejected records"), "'wide' is not a number");
  await expectAccessible(page);
  await page.locator('[aria-label="Cell 4, line 2"][aria-invalid=true]').fill("6779");
  await page.getByLabel("Cell 6, line 3").fill("80");
  await button(page, "Send 2 corrected records").click();
  await see(page, "2 corrections loaded");
  expect(await server.values({ dataset: "craters" })).toMatchObject([{ name: "Tycho", km: 80 }]);
});

browserTest("the corrections of a file that deletes go on deleting", async () => {
  const server = await startServer(SETTINGS);
  await server.upload(cars(3));
  const { id } = await server.upload("VIN\nV0\nV9\n", undefined, { mode: "DELETE", onMissing: "REJECT" });
  const page = await openPage(`${server.url}/#/imports/${id}`);
  await page.getByLabel("VIN, line 3").fill("V1");
  await button(page, "Send 1 corrected record").click();
  await see(page, "1 correction loaded");
  expect(await server.values()).toMatchObject([{ VIN: "V2" }]);
});

browserTest("a correction that only the database can refuse comes back with its reason", async () => {
  const server = await startServer(SETTINGS);
  const { id } = await server.upload(`${HEADER}A,Ford,1,\nB,"Two\nlines",x,\n,Ram,4,\n`);
  const page = await openPage(`${server.url}/#/imports/${id}`);
  await page.getByLabel("Price, line 3").fill("2");
  await page.getByLabel("VIN, line 5").fill("A");
  await button(page, "Send 2 corrected records").click();
  await see(page, "1 rejected again");
  await see(region(page, "Correct the rejected records"), "1 to correct · 0 ready");
  await page.getByLabel("VIN, line 5").fill("C");
  await button(page, "Send 1 corrected record").click();
  await see(page, "See import 3");
  expect((await server.values()).map(({ VIN }) => VIN)).toEqual(["A", "B", "C"]);
});
