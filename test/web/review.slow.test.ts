import { expect } from "vitest";
import { HEADER, SETTINGS } from "../client/fixtures.js";
import { startServer } from "../support/server.js";
import { browserTest, button, expectAccessible, openPage, region, see } from "./browser.js";

const stock = (factor: number) =>
  HEADER + Array.from({ length: 60 }, (_, at) => `V${at},Make ${at % 7},${(9000 + at * 150) * factor},\n`).join("");

browserTest("an admin first sees what awaits review, with its chart, and declines or approves it", async () => {
  const server = await startServer({ ...SETTINGS, review: "unusual" });
  const send = (text: string, provider = "acme") => server.upload(text, provider, { mode: "SYNC" }, "stock.csv");
  await send(stock(1));
  await send("%PDF-1.4\n", "default");
  const inCents = await send(stock(100));
  const page = await openPage(server.url);
  const review = region(page, `Review of import ${inCents.id}`);
  await see(review.getByRole("figure"), "Price is about 100 times what it was");
  await see(review.getByRole("figure").locator("td.after"), /1,3\d\d,\d00/);
  await see(review, /9000 → 900000/);
  await see(review.locator("dl"), "Would be changed60");
  await see(region(page, "Providers").getByRole("row", { name: /Acme Motors/ }), "1 held");
  await see(region(page, "Providers").getByRole("row", { name: /Default/ }), "Failing");
  await expectAccessible(page);
  await button(review, "Decline").click();
  await see(page, "stock.csv was not loaded");
  expect((await server.values())[0].Price).toBe(9000);

  const { id } = await send(stock(1000));
  await page.goto(`${server.url}/#/imports/${id}`);
  await button(page, "Approve").press("Enter");
  await see(page, "Approved by");
  expect((await server.values())[0].Price).toBe(9_000_000);
});

browserTest("a file that is held for a lost column says so, and an unused default is not listed", async () => {
  const server = await startServer({ ...SETTINGS, review: "unusual" });
  await server.upload("VIN,Make,Price\nA,Kia,100\n", "acme", { mode: "SYNC" });
  const { id } = await server.upload("VIN,Make\nA,Kia\n", "acme", { mode: "SYNC" });
  const page = await openPage(server.url);
  const review = region(page, `Review of import ${id}`);
  await see(review, "The header lacks 'Price', which this provider's last file filled.");
  expect(await review.innerText()).not.toContain("Nothing about it is unusual");
  expect(await region(page, "Providers").innerText()).not.toContain("Default");
});
