import { expect } from "vitest";
import { HEADER, SETTINGS, stubServer, WITH_TOKENS } from "../client/fixtures.js";
import { until } from "../support/api.js";
import { startServer } from "../support/server.js";
import { browserTest, button, choose, expectAccessible, openPage, region, see } from "./browser.js";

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

browserTest("a provider sees that its file is held, cannot approve it, and sees the decision come", async () => {
  const server = await startServer({ ...WITH_TOKENS, review: "always" });
  const page = await openPage(server.url, /401/);
  await page.getByLabel("Access token").fill("acme");
  await page.keyboard.press("Enter");
  await choose(page, "stock.csv", stock(1));
  await button(page, "Upload file").click();
  await see(page, "None of it is live until an admin approves it.");
  expect(await button(page, "Approve").count()).toBe(0);
  expect(await page.getByRole("link", { name: "Overview" }).count()).toBe(0);
  await server.as("admin").query("mutation { approveImport(id: 1) { id } }");
  await see(page, "Approved by");
});

browserTest("an admin lists webhook deliveries, and sends one again", async () => {
  const ids: unknown[] = [];
  const url = await stubServer((request, response) => {
    ids.push(request.headers["webhook-id"]);
    response.end();
  });
  const secret = `whsec_${Buffer.alloc(32, 7).toString("base64")}`;
  const server = await startServer({ ...SETTINGS, webhooks: [{ url, secret }] });
  await server.upload(stock(1), "acme");
  const page = await openPage(server.url);
  await page.getByRole("link", { name: "Webhook deliveries" }).click();
  await see(region(page, "Deliveries"), "Delivered");
  await expectAccessible(page);
  await button(page, "Send again").click();
  await until(() => ids.length === 2);
  expect(ids[1]).toBe(ids[0]);
});
