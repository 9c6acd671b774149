import { expect, test } from "vitest";
import { blocks } from "./pages.js";
import { walk } from "./walk.js";

const PAGES = [...new Set(blocks("console").map(({ page }) => page))];

test("the README, the tutorial and the recipes have commands to follow", () => {
  expect(PAGES).toEqual(expect.arrayContaining(["README.md", "docs/tutorial.md", "docs/recipes/bad-night.md"]));
});

test.for(PAGES)("the commands of %s print what the page shows", async (page) => {
  expect(await walk(page)).toBeGreaterThan(1);
});
