import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { Handler } from "../../src/server/handler.js";
import { cars, HEADER, SETTINGS, stubServer, WITH_TOKENS } from "../client/fixtures.js";
import { startServer } from "../support/server.js";
import { browserTest, button, choose, download, drop, expectAccessible, openPage, region, see } from "./browser.js";

const MARKUP = "<img src=x onerror=alert(1)>";

browserTest("a file is previewed, loaded, corrected and reverted, with markup shown as text", async () => {
  const server = await startServer(SETTINGS);
  const page = await openPage(server.url);
  await choose(page, `${MARKUP}.csv`, `VIN,Colour,Make,Price,Sold\nA,red,${MARKUP},5,03/04/2024\nB,red,Ram,<b>7,\n`);
  await see(button(page, /Day first/), "3 April 2024");
  await see(button(page, /Month first/), "4 March 2024");
  await button(page, /Day first/).click();
  await see(page, "2024-04-03");
  await see(page, "Colour · not stored");
  await see(region(page, "First rows of cars"), MARKUP);
  expect(await page.locator(".flaw").allInnerTexts()).toEqual(["<b>7"]);
  expect(await server.imports()).toEqual([]);
  await expectAccessible(page);

  await button(page, "Upload file").click();
  await see(region(page, "Problems"), "is not a number");
  expect(await region(page, "Problems").locator("td").allInnerTexts()).toContain("<b>7");
  expect(await page.locator(".figure").allInnerTexts()).toEqual(["1", "1", "0", "0"]);
  expect(await page.locator("h1").innerText()).toBe(`${MARKUP}.csv`);
  await page.getByText("1 row added").click();
  await see(region(page, "Rows added"), MARKUP);
  await expectAccessible(page);

  const rejected = await download(page, "Download rejected records");
  await page.getByRole("link", { name: "New upload" }).click();
  await choose(page, "corrected.csv", rejected.replace(",<b>7,", ",7,"));
  await button(page, "Upload file").click();
  await see(page, "1 row added");
  expect(await server.values()).toMatchObject([{ Make: MARKUP, Sold: "2024-04-03" }, { Price: 7 }]);

  await page.getByRole("link", { name: "History" }).click();
  await button(page, "Revert import 2").click();
  await page.getByRole("dialog").waitFor();
  await page.keyboard.press("Escape");
  await page.getByRole("dialog").waitFor({ state: "detached" });
  expect(await button(page, "Revert import 1").count()).toBe(0);
  await expectAccessible(page);
  expect(await server.count()).toBe(2);
  await button(page, "Revert import 2").click();
  await see(page.getByRole("dialog"), "Remove the 1 row that it added.");
  await button(page.getByRole("dialog"), "Revert import").click();
  await see(region(page, "Imports"), "Reverted");
  expect(await server.count()).toBe(1);
  expect(await page.locator("main img").count()).toBe(0);
  await page.getByLabel("To", { exact: true }).fill("2020-01-01");
  await see(page, "No imports match");
});

browserTest("rows are filtered, sorted, paged and exported, and the address keeps the view", async () => {
  const server = await startServer(SETTINGS);
  await server.upload(cars(60), "acme");
  await server.upload(`${HEADER}X,${MARKUP},99,\n`);
  const page = await openPage(`${server.url}/#/rows`);
  await see(page, "61 rows in cars");
  await page.getByLabel("Provider").selectOption("acme");
  await see(page, "60 rows in cars");
  await page.getByLabel("Column").selectOption("Price");
  await page.getByLabel("Condition").selectOption("is at least");
  await page.getByLabel("Value").fill("8");
  await page.keyboard.press("Enter");
  await see(page, "1–50 of 52");
  await button(region(page, "Rows"), "Price").click();
  await page.waitForSelector("[aria-sort=ascending]");
  await page.keyboard.press("Enter");
  await see(page.locator("tbody tr").first(), "V59");
  await button(page, "Next").click();
  await see(page, "51–52 of 52");

  await page.reload();
  await page.getByRole("img", { name: "Price: 8 – 59" }).waitFor();
  await see(page, "51–52 of 52");
  expect(await page.locator("tbody td:first-child").allInnerTexts()).toEqual(["V9", "V8"]);
  await expectAccessible(page);
  const lines = (await download(page, "Download CSV")).trim().split(/\r?\n/);
  expect([lines.length, lines[1]]).toEqual([53, "V59,Škoda,59,2024-03-25"]);

  await page.goto(`${server.url}/#/rows?where=[["Make","CONTAINS","img"]]`);
  await see(region(page, "Rows").locator("tbody"), MARKUP);
  await page.goto(`${server.url}/#/rows?where=[["Make","LACKS","ŠKO"],["VIN","STARTS_WITH","v5"]]`);
  await see(page, "No rows match");
  await page.getByLabel("Show rows that pass").selectOption("Any filter");
  await see(page, "12 rows in cars");
  expect((await download(page, "Download Excel")).slice(0, 2)).toBe("PK");
  await page.goto(`${server.url}/#/rows?where=[["Make"`);
  await see(page, "The filters in this address are damaged");
});

browserTest("a failed import says what to do, and offers both readings of a date past the preview", async () => {
  const server = await startServer(SETTINGS);
  const page = await openPage(server.url);
  await choose(page, "stock.pdf", "%PDF-1.4\n");
  await button(page, "Upload anyway").click();
  await see(page, /What to do next: .* Save As/);

  await page.getByRole("link", { name: "New upload" }).click();
  await choose(page, "late.csv", `${cars(3)}Long,${"x".repeat(300_000)},1,\nW,Ram,1,03/04/2024\n`);
  await button(page, "Upload file").click();
  await see(page, "is 2024-04-03 if the day comes first");
  await button(page, /Month first/).click();
  await see(page, "5 rows added");
  expect((await server.values()).at(-1).Sold).toBe("2024-03-04");
});

browserTest("a file of gigabytes is previewed from its start, and its sending can be cancelled", async () => {
  const { app, folder, count } = await startServer(SETTINGS);
  const handler = new Handler(app);
  // The big request is never read, so that it is still under way when Cancel is pressed.
  const url = await stubServer((request, response) => {
    if (!(Number(request.headers["content-length"]) > 1e6)) handler.handle(request, response);
  });
  const path = join(folder, "big.csv");
  writeFileSync(path, cars(20_000));
  truncateSync(path, 3 * 2 ** 30);
  const page = await openPage(url);
  await page.setInputFiles("input[type=file]", path);
  await button(page, "Upload file").click();
  await see(page, /[KM]B of 3.0 GB/);
  await page.getByRole("link", { name: "History" }).click();
  await see(page, "No imports yet");
  await page.goBack();
  await drop(page, { "second.csv": cars(1) });
  await see(page, "Not sent yet: second.csv");
  await button(page, "Cancel").click();
  await button(page, "Upload file").waitFor();
  expect(await count()).toBe(0);
});

browserTest("the history shows a running import live, which can be cancelled", async () => {
  const server = await startServer(SETTINGS);
  const upload = server.beginUpload();
  await upload.write(cars(5000));
  const page = await openPage(`${server.url}/#/imports`);
  await page.getByRole("link", { name: "upload.csv" }).click();
  await button(page, "Cancel").click();
  await see(page, "This import was cancelled");
  upload.drop();
});

browserTest("the sample file fits the settings and is never stored, also under a base path", async () => {
  const columns = [
    { name: "Größe, cm", type: "integer", max: 50, required: true },
    { name: "Grade", oneOf: ["new", "used"], required: true },
    { name: "Year", type: "integer", min: 3000, required: true },
    { name: "Code", pattern: "[a-f]{3}" },
    ...["decimal", "boolean", "date", "datetime", "json"].map((type) => ({ name: type, type, required: true })),
  ];
  const providers = { default: { delimiter: ";", decimalMark: ",", header: false } };
  const server = await startServer({ datasets: { things: { columns } }, providers });
  const handler = new Handler(server.app, { basePath: "/intake" });
  // As Express does for what is mounted in it.
  const url = await stubServer((request, response) => {
    if (!request.url?.startsWith("/intake")) return void response.writeHead(404).end();
    const mounted = Object.assign(request, { originalUrl: request.url, url: request.url.slice(7) || "/" });
    handler.handle(mounted, response);
  });
  const page = await openPage(`${url}/intake`);
  expect(await download(page, "Download an empty template")).toBeDefined();
  await button(page, "Try a sample file").click();
  await button(page, "Try without storing").waitFor();
  expect(await button(page, "Upload").count()).toBe(0);
  await button(page, "Try without storing").click();
  await see(page, "This was only a trial");
  expect(await server.findImport("1")).toMatchObject({ status: "SUCCEEDED", dryRun: true, rowCount: 8 });
  expect([await server.count(), await button(page, /Upload|Revert/).count()]).toEqual([0, 0]);
});

browserTest("with tokens, the page shows what each may see, and downloads work", async () => {
  const server = await startServer(WITH_TOKENS);
  await server.as("admin").upload(cars(2, "Other"));
  await server.as("acme").upload(cars(1));
  const page = await openPage(`${server.url}/#/rows`, /401/);
  const signIn = async (token: string) => {
    await page.getByLabel("Access token").fill(token);
    await page.keyboard.press("Enter");
  };
  await signIn("wrong");
  await see(page, "The token is not known.");
  await expectAccessible(page);
  await signIn("acme");
  await see(page, "1 row in cars");
  await page.reload();
  expect(await download(page, "Download CSV")).toMatch(/Sold\s+V0,Škoda,0,2024-03-25\s+$/);

  await button(page, "Sign out").click();
  await signIn("reader");
  await see(page, "3 rows in cars");
  await page.getByRole("link", { name: "History" }).click();
  await see(page, "2 added");
  expect(await page.getByRole("navigation").getByRole("link").allInnerTexts()).toEqual(["Rows", "History"]);
  expect(await button(page, "Revert").count()).toBe(0);
});

browserTest("GraphiQL is linked to, and runs a query", async () => {
  const server = await startServer(SETTINGS);
  await server.upload(cars(1, "Found"));
  const page = await openPage(server.url);
  const [graphiql] = await Promise.all([page.context().waitForEvent("page"), page.getByText("GraphiQL").click()]);
  await see(graphiql, "TypedRows");
  await graphiql.locator(".graphiql-execute-button").click();
  await graphiql.getByRole("menuitem", { name: "TypedRows" }).click();
  await see(graphiql.locator(".result-window"), "Found0");
});

browserTest("files that are dropped together, in any view, each get their turn", async () => {
  const server = await startServer(SETTINGS);
  const page = await openPage(`${server.url}/#/rows`);
  await see(page, "No rows yet");
  await drop(page, { "north.csv": cars(1, "N"), "south.csv": cars(2, "S") });
  await see(page, "Not sent yet: south.csv");
  await button(page, "Upload file").click();
  await button(page, "Go on with south.csv").click();
  await button(page, "Try without storing").click();
  await see(page, "This was only a trial");
  expect(await server.count()).toBe(1);
  await button(page, "Upload file").click();
  await see(page, "2 rows added");
  expect(await server.count()).toBe(3);
});
