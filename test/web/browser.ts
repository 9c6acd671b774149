import { readFileSync } from "node:fs";
import { join } from "node:path";
import axe from "axe-core";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { findProgram, reportSkipped } from "../support/programs.js";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const executablePath = process.env.CHROME_PATH || findProgram(NAMES);
if (!executablePath)
  reportSkipped("the browser tests", "Chromium is not on the PATH, and CHROME_PATH is not set.", "REQUIRE_BROWSER");

let launched: Promise<Browser> | undefined;

/** Test files share this module, so a hook at its top would close the browser after the first file only. */
export function browserTest(name: string, run: () => Promise<void>): void {
  test.skipIf(!executablePath)(name, run);
  afterAll(async () => {
    const browser = await launched;
    launched = undefined;
    await browser?.close();
  });
}

/** Opens a page in a browser profile of its own. A console error or a request to another host fails the test. */
export async function openPage(url: string, expectedError?: RegExp): Promise<Page> {
  launched ??= chromium.launch({ executablePath });
  const context = await (await launched).newContext({ locale: "en-GB", timezoneId: "America/Los_Angeles" });
  const faults: string[] = [];
  context.on("console", (message) => {
    if (message.type() === "error" && !expectedError?.test(message.text())) faults.push(message.text());
  });
  context.on("weberror", (fault) => faults.push(String(fault.error())));
  context.on("request", (request) => {
    const { protocol, origin } = new URL(request.url());
    if (protocol !== "data:" && origin !== new URL(url).origin) faults.push(`A request to ${request.url()}`);
  });
  onTestFinished(async () => {
    const seen = [...faults];
    await context.close();
    expect(seen).toEqual([]);
  });
  const page = await context.newPage();
  await page.goto(url);
  return page;
}

export const button = (within: Page | Locator, name: string | RegExp) => within.getByRole("button", { name });
export const region = (page: Page, name: string) => page.getByRole("region", { name, exact: true });
export const see = (within: Page | Locator, text: string | RegExp) => within.getByText(text).first().waitFor();

export const choose = (page: Page, name: string, content: string | Buffer) =>
  page.setInputFiles("input[type=file]", { name, mimeType: "text/csv", buffer: Buffer.from(content) });

/** Drops files, given by name, on the window. */
export const drop = (page: Page, files: Record<string, string>) =>
  page.evaluate((given) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of Object.entries(given)) dataTransfer.items.add(new File([text], name));
    dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
  }, files);

export async function download(page: Page, name: string): Promise<string> {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return readFileSync(await file.path(), "utf8");
}

/** Name a folder here to get a picture of each state that is checked. */
const { SCREENSHOTS } = process.env;
let checked = 0;

/** Runs axe once wide and light, and once on a phone in the dark, where nothing may stick out sideways. */
export async function expectAccessible(page: Page): Promise<void> {
  await page.waitForSelector("[aria-busy=true]", { state: "detached" });
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(axe.source);
  const name = `${expect.getState().currentTestName?.replace(/\W+/g, "-").slice(0, 24)}-${++checked}`;
  for (const [width, colorScheme] of [
    [360, "dark"],
    [1280, "light"],
  ] as const) {
    await page.setViewportSize({ width, height: 720 });
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate<axe.AxeResults>("axe.run({ resultTypes: ['violations'] })");
    if (SCREENSHOTS) await page.screenshot({ path: join(SCREENSHOTS, `${name}-${width}.png`), fullPage: true });
    expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`)).toEqual([]);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(width);
  }
}
