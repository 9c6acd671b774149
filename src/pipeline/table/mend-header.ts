import { type CsvRecord, commonWidth, isEmpty } from "../../formats/record.js";
import type { ImportOptions } from "../../settings/import-options.js";
import { nameKey } from "../../settings/names.js";
import { shareOf } from "../../values/share.js";
import type { Header } from "../header.js";
import type { Expected } from "../layout.js";
import { positionName } from "./names.js";

const LONGEST_RUN = 2000;
const LONGEST_HEADER = 20_000;
const MOST_NAMES = 200;
/** Under this share of typed cells that fit, the names do not stand above their own cells. */
const FITTING = 0.8;

/** The layout's own names, if the cells are those with a delimiter lost or gained, and they make this many. */
export function mendedNames(cells: readonly string[], width: number, expected: Expected): string[] | undefined {
  const isPadded = cells.length >= width && cells.slice(width).every(isEmpty);
  if (isPadded || expected.headerWords.length > MOST_NAMES) return undefined;
  const joined = cells.join("");
  if (joined.length > LONGEST_HEADER) return undefined;
  const words = new Map(expected.headerWords.map((word) => [nameKey(word), word]));
  words.delete("");
  const whole = nameKey(joined.slice(0, LONGEST_RUN));
  const filled = cells.filter((cell) => !isEmpty(cell));
  const byCell = filled.flatMap((cell) => (expected.knownNames([cell]) ? [cell] : (cut(nameKey(cell), words) ?? [""])));
  const isSound = (names: readonly string[] = []) => names.length === width && expected.knownNames(names) === width;
  return [byCell, cut(whole, words)].find(isSound);
}

/** Text as a run of known names, if it is one. */
function cut(text: string, words: ReadonlyMap<string, string>): string[] | undefined {
  if (text.length > LONGEST_RUN) return undefined;
  const runs: (string[] | undefined)[] = [[]];
  for (let at = 0; at < text.length; at++) {
    const run = runs[at];
    if (!run || run.length === words.size) continue;
    for (const [key, word] of words) if (text.startsWith(key, at)) runs[at + key.length] ??= [...run, word];
  }
  return runs[text.length];
}

/** Makes a header of known names as wide as the records below it, where they show how. */
export function widen(header: Header, body: readonly CsvRecord[], expected: Expected, options: ImportOptions): Header {
  const { names } = header;
  const width = commonWidth(body);
  if (width <= names.length) return header;
  const isWanted = (at: number) => expected.knownNames([positionName(at)]) > 0;
  const padded = [...names, ...Array<string>(width - names.length).fill("")];
  if (padded.some((_, at) => at >= names.length && isWanted(at))) return { ...header, names: padded };

  const regular = body.filter(({ cells }) => cells.length === width);
  // A footer may be shorter still, but a record of the header's own width speaks for the header.
  const isEvery = regular.length >= body.length * 0.6 && !body.some(({ cells }) => cells.length === names.length);
  if (width !== names.length + 1 || !isEvery || names.includes("")) return header;
  const shifted = ["", ...names];
  const fitWith = (own: readonly string[]) => {
    const fits = regular.slice(0, 20).flatMap(({ cells }) => expected.fit(cells, own) ?? []);
    return fits.length === 0 ? undefined : fits.reduce((sum, fit) => sum + fit) / fits.length;
  };
  const [fit, plainFit] = [fitWith(shifted), fitWith(names)];
  const isShown = isWanted(0) || (fit !== undefined && fit >= FITTING && fit > (plainFit ?? 1));
  const firsts = new Set(regular.map(({ cells }) => cells[0].trim()));
  const isUsual =
    regular.length > 1 &&
    firsts.size === regular.length &&
    !firsts.has("") &&
    options.raggedRows !== "KEEP" &&
    shareOf(regular, ({ cells }) => isEmpty(cells[width - 1])) < 1;
  if (!isShown && !isUsual) return header;
  return { ...header, names: shifted, mend: (fit ?? 1) < FITTING ? "row names that misfit" : "row names" };
}
