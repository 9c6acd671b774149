import { randomBytes } from "node:crypto";
import { expect } from "vitest";
import { cars, SETTINGS, stubServer, WITH_TOKENS } from "../client/fixtures.js";
import { zip } from "../formats/workbooks.js";
import { until } from "../support/api.js";
import { startServer } from "../support/server.js";
import { browserTest, button, choose, expectAccessible, openPage, region, see } from "./browser.js";

browserTest("GraphiQL uses the page's sign-in for as long as it lasts, and its page names no dataset", async () => {
  const server = await startServer(WITH_TOKENS);
  await server.as("admin").upload(cars(1, "Other"));
  await server.as("acme").upload(cars(1, "Own"));
  const page = await openPage(server.url, /401/);
  await page.getByLabel("Access token").fill("acme");
  await page.keyboard.press("Enter");
  const [graphiql] = await Promise.all([page.context().waitForEvent("page"), page.getByText("GraphiQL").click()]);
  const runRows = async () => {
    await graphiql.locator(".graphiql-execute-button").click();
    await graphiql.getByRole("menuitem", { name: "Rows" }).click();
  };
  await see(graphiql, "totalCount");
  await runRows();
  await see(graphiql.locator(".result-window"), "Own0");
  await button(page, "Sign out").click();
  await page.getByLabel("Access token").waitFor();
  await runRows();
  await see(graphiql.locator(".result-window"), "UNAUTHENTICATED");
  const html = await (await server.get("/graphql", { headers: { accept: "text/html" } })).text();
  expect(html.slice(html.lastIndexOf("defaultQuery"))).not.toMatch(/cars|VIN/i);
});

browserTest("a provider sees that its file is held, cannot approve it, and sees the decision come", async () => {
  const server = await startServer({ ...WITH_TOKENS, review: "always" });
  const page = await openPage(server.url, /401/);
  await page.getByLabel("Access token").fill("acme");
  await page.keyboard.press("Enter");
  await choose(page, "stock.csv", cars(3));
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
  await server.upload(cars(3), "acme");
  const page = await openPage(server.url);
  await page.getByRole("link", { name: "Webhook deliveries" }).click();
  await see(region(page, "Deliveries"), "Delivered");
  await expectAccessible(page);
  await button(page, "Send again").click();
  await until(() => ids.length === 2);
  expect(ids[1]).toBe(ids[0]);
});

browserTest("a zip file too big to preview from its start goes whole, and its members are named", async () => {
  const server = await startServer(SETTINGS);
  const page = await openPage(server.url);
  const noise = Buffer.concat([Buffer.from("%PDF-1.4\n"), randomBytes(300_000)]);
  await choose(page, "night.zip", zip({ "a.csv": cars(1, "A"), "b.csv": cars(2, "B"), "c.pdf": noise }));
  await see(region(page, "First rows of cars"), "A0");
  await button(page, "Upload file").click();
  await see(page, "3 rows added");
  await see(page, "b.csv");
  await see(page, "A file in the zip is no table");
});
