import { expect } from "vitest";
import { HEADER, SETTINGS } from "../client/fixtures.js";
import { startServer } from "../support/server.js";
import { browserTest, button, expectAccessible, openPage, region, see } from "./browser.js";

const GRID = "Correct the rejected records";

browserTest("rejected records are corrected from the keyboard, checked, and sent without replacing", async () => {
  const server = await startServer(SETTINGS);
  const records = [
    "A,Ford,1,25/03/2024",
    '007,"=Two\nlines",lots,31/02/2024',
    "C,Kia,12,500.50,01/02/2024",
    ",Ram,4,",
    "A,Again,5,",
  ];
  const { id } = await server.upload(`${HEADER}${records.join("\n")}\n`, "acme", { mode: "REPLACE", maxRejected: 9 });
  const page = await openPage(`${server.url}/#/imports/${id}`);
  const grid = region(page, GRID);
  const marked = () => grid.locator("[aria-invalid=true]").evaluateAll((cells) => cells.map((cell) => cell.ariaLabel));
  const focused = (label: string) => page.waitForSelector(`[aria-label="${label}"]:focus`);
  await expect
    .poll(marked, { timeout: 30_000 })
    .toEqual(expect.arrayContaining(["Price, line 3", "Sold, line 3", "VIN, line 6"]));
  await see(grid, "'lots' is not a number");
  await expectAccessible(page);

  await region(page, "Rejected records").press("Tab");
  await focused("Price, line 3");
  await page.keyboard.press("Control+a");
  await page.keyboard.type("9x");
  await see(grid, "'9x' is not a number");
  await page.keyboard.press("Escape");
  await see(grid, "'lots' is not a number");
  await page.keyboard.press("Control+a");
  await page.keyboard.type("9\n");
  await focused("Sold, line 3");
  await page.keyboard.type("03/02/2024");
  await see(grid, "1 ready");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("ArrowLeft");
  await focused("Price, line 5");
  await button(grid, "Join “12” with the next cell").click();
  await see(grid, "2 ready");
  await page.reload();
  await see(grid, "2 to correct · 2 ready");

  await button(grid, "Send 2 corrected records").click();
  await see(grid, "2 corrections loaded");
  await button(page, "Revert").waitFor({ state: "detached" });
  expect(await server.values()).toEqual([
    { VIN: "A", Make: "Ford", Price: 1, Sold: "2024-03-25" },
    { VIN: "007", Make: "=Two\nlines", Price: 9, Sold: "2024-02-03" },
    { VIN: "C", Make: "Kia", Price: 12500.5, Sold: "2024-02-01" },
  ]);
  await page.reload();
  await see(grid, "2 to correct · 0 ready");
  await see(grid, "A later file has been loaded since");
});
