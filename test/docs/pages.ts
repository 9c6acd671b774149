import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { settingsSchema } from "../../src/settings/schema.js";

const FENCE = /^ *```(\w*)\n(.*?)^ *```$/gms;

export const read = (path: string) => readFileSync(path, "utf8");

export const SHIPPED = read("settings.yaml");

const markdownIn = (folder: string) =>
  readdirSync(folder).flatMap((name) => (name.endsWith(".md") ? [join(folder, name)] : []));

export const PAGES = [".", "docs", "docs/recipes"].flatMap(markdownIn);

export const EXAMPLE_FOLDERS = readdirSync("examples", { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => join("examples", name));

export const EXAMPLE_PAGES = EXAMPLE_FOLDERS.flatMap(markdownIn);

export const proseOf = (page: string) => read(page).replace(FENCE, "");

export interface Block {
  page: string;
  line: number;
  code: string;
}

/** The fenced blocks of one language on every page, in order. */
export function blocks(language: string): Block[] {
  return PAGES.flatMap((page) => {
    const text = read(page);
    return [...text.matchAll(FENCE)]
      .filter((match) => match[1] === language)
      .map((match) => ({ page, line: text.slice(0, match.index).split("\n").length, code: match[2] }));
  });
}

/** The blocks of settings, with placeholders filled in. One that names no columns gets the shipped datasets. */
export const SETTINGS_BLOCKS = blocks("yaml").flatMap((block) => {
  const content = parse(block.code);
  if (!Object.keys(content).some((key) => key in settingsSchema.shape)) return [];
  const filled = block.code
    .replaceAll("HEX_OF_THE_TOKEN", (_, at) => String(at).padStart(64, "a"))
    .replace(/\$\{\w+\}/g, "x".repeat(32));
  const isWhole = content.datasets || content.providers?.default?.columns;
  return [{ ...block, code: isWhole ? filled : `datasets: ${JSON.stringify(parse(SHIPPED).datasets)}\n${filled}` }];
});
