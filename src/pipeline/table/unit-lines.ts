import { type CsvRecord, commonWidth, filledCells, isEmpty, isLone } from "../../formats/record.js";
import type { ImportOptions } from "../../settings/import-options.js";
import { shareOf } from "../../values/share.js";
import type { Header } from "../header.js";
import type { Expected } from "../layout.js";
import { nameLikeness, nameOf } from "../suggest/name-likeness.js";
import { isYear, kindOf } from "./cell-shape.js";
import { headerEvidence } from "./header-evidence.js";
import { hasFigure } from "./lines.js";
import { Profile } from "./profile.js";
import { isProseIn } from "./remarks.js";
import { isLineOfTypes, isTypeName, isUnit } from "./unit-words.js";

const MOST_GUESSED = 3;
const MOST_PAIRS = 12;
/** A record may have figures where those below it have words, but not in so many columns. */
const LEAST_FIGURES = 6;

/**
 * The records right under a header that hold units or further names. `isUnderNames` says that the header is itself a
 * second line of names.
 */
export function findUnitLines(
  header: Header & { readonly isUnderNames: boolean },
  body: readonly CsvRecord[],
  names: readonly string[],
  expected: Expected,
  { unitLines, maxRejected }: ImportOptions,
): CsvRecord[] {
  if (unitLines !== undefined) return body.slice(0, unitLines);
  const pairs = maxRejected === 0 ? [] : leadingPairs(body, names, expected);
  if (pairs.length > 0) return pairs;
  const found: CsvRecord[] = [];
  for (const [at, record] of body.slice(0, MOST_GUESSED).entries()) {
    const { cells, flaw } = record;
    const isHeaderAgain = cells.every((cell, position) => cell.trim() === (names[position] ?? ""));
    if (isHeaderAgain) continue;
    if (flaw === "bad-quote") break;
    const later = body.slice(at + 1);
    const isNoRow =
      isOfAnotherKind(cells, later) ||
      holdsOnlyUnits(cells, later) ||
      ((found.length > 0 || header.isUnderNames) && goesOnNaming(cells, header, later));
    if (isNoRow || holdsYears(cells, later, spans(header))) {
      found.push(record);
      continue;
    }
    // An instrument may put its settings beside the units, in columns that no record fills.
    const isValue = (cell: string, position: number) =>
      kindOf(cell) === "figure" &&
      !isUnit(cell) &&
      (!cells.some(isUnit) || later.length < 2 || later.some((one) => !isEmpty(one.cells[position] ?? "")));
    if (cells.some(isValue)) break;
    const width = Math.min(commonWidth(later.slice(0, 5)), names.length);
    const rest = later.filter((one) => one.cells.length >= width && hasFigure(one));
    const below = new Profile(rest, names.length);
    const misfits = misfitsIn(cells, names, below, expected);
    const filled = cells.flatMap((cell, position) => (kindOf(cell) === "blank" ? [] : [position]));
    if (misfits === 0 || filled.some((position) => below.column(position).claims(cells[position]))) break;
    const isName = (position: number) =>
      isUnit(cells[position]) || nameLikeness(nameOf(cells[position]), nameOf(names[position] ?? "")).score > 0;
    const isPlain = shareOf(filled, isName) >= 0.5 || (isEmpty(cells[0]) && below.column(0).blankShare === 0);
    // One word where a number belongs is likelier a mistake. Under all or nothing, a doubt must not hide one.
    const isLikely = maxRejected !== 0 && (misfits + found.length > 1 || headerEvidence(cells, below) >= 5);
    const headsFigures = rest.length * 2 >= Math.min(body.length - at - 1, 20);
    if (!isPlain && !(isLikely && headsFigures)) break;
    found.push(record);
  }
  return found;
}

/** What the records further down are like. The next may still belong to the header, so it counts only among few. */
const profileOf = (later: readonly CsvRecord[], width: number): Profile =>
  new Profile(
    later.slice(Number(later.length > 3)).filter((one) => filledCells(one).length > 1),
    width,
  );

/** A very wide line is judged by its start. */
const filledPositions = (cells: readonly string[]): number[] =>
  [...cells.slice(0, 200).keys()].filter((at) => !isEmpty(cells[at]));

/** Names of types, figures above words, or a sentence alone. No type shows these, since they may well fit as text. */
function isOfAnotherKind(cells: readonly string[], later: readonly CsvRecord[]): boolean {
  const filled = filledPositions(cells);
  const isFirstOnly = filled.length === 1 && filled[0] === 0;
  const isTypes = isLineOfTypes(cells);
  if (!isFirstOnly && !isTypes && !(filled.length >= LEAST_FIGURES && filled[0] > 0)) return false;
  const below = profileOf(later, commonWidth(later));
  const first = below.column(0);
  if (isTypes) return below.records.length > 0 && !filled.some((at) => below.column(at).filled.some(isTypeName));
  if (isFirstOnly) {
    const hasPeers = later.slice(MOST_GUESSED, -MOST_GUESSED).some(isLone);
    return below.width > 2 && (first.isFigures || !hasPeers) && isProseIn(cells[0], first);
  }
  const isOverWords = (at: number) =>
    kindOf(cells[at]) === "figure" && below.column(at).filled.length > 2 && below.column(at).figureShare < 0.05;
  return first.blankShare < 0.1 && shareOf(filled, isOverWords) > 0.8;
}

/** `,pcs,EUR` is no record above figures, even where the layout keeps them as text. */
function holdsOnlyUnits(cells: readonly string[], later: readonly CsvRecord[]): boolean {
  if (!cells.every((cell) => isEmpty(cell) || (isUnit(cell) && kindOf(cell) !== "figure"))) return false;
  const below = profileOf(later, commonWidth(later));
  return below.records.length > 1 && filledPositions(cells).every((at) => below.column(at).figureShare === 1);
}

/** The last line of a header of several may have one word: what the rows' own names are, or which column is special. */
function goesOnNaming(cells: readonly string[], { names }: Header, later: readonly CsvRecord[]): boolean {
  const [at, ...others] = [...cells.keys()].filter((position) => !isEmpty(cells[position]));
  if (at === undefined || others.length > 0 || kindOf(cells[at]) !== "word") return false;
  const below = profileOf(later, names.length);
  const isApart = at === 0 ? names[0] === "" : below.column(0).blankShare === 0;
  return isApart && !below.column(at).isFigures && !below.column(at).claims(cells[at]);
}

/** Offices of statistics put lines such as `Unit,Index` and `Release date,17-01-2024` between a header and its years. */
function leadingPairs(body: readonly CsvRecord[], names: readonly string[], expected: Expected): CsvRecord[] {
  const count = body.slice(0, MOST_PAIRS + 1).findIndex(({ cells }) => kindOf(cells[0]) !== "word");
  if (count < 2) return [];
  const pairs = body.slice(0, count);
  const below = new Profile(body.slice(count), names.length);
  const isTable = below.records.length > 2 && below.column(0).isFigures && below.column(1).isFigures;
  const isMisfit = ({ cells }: CsvRecord) => expected.layout.schemaless || (expected.fit(cells, names) ?? 1) < 1;
  const hasWords = shareOf(pairs, ({ cells }) => kindOf(cells[1] ?? "") !== "figure") >= 0.5;
  return isTable && hasWords && pairs.every(isMisfit) ? pairs : [];
}

/** A name that was merged over several columns comes again, or leaves blanks, and the next line tells them apart. */
const spans = ({ names }: Header): boolean =>
  names.some((name, at) => at > 1 && (name === "" || name === names[at - 1]));

/**
 * `,2021,2022` names its columns, if the records below all have a label and hold no years there. Under names that span
 * columns it may have a label itself.
 */
function holdsYears([label, ...others]: readonly string[], below: readonly CsvRecord[], isSpanned: boolean): boolean {
  const isPeriod = (cell = "") => isYear(cell.trim().replace(/[-/]\d\d$/, ""));
  const years = others.filter((cell) => !isEmpty(cell));
  if (!(isEmpty(label) || isSpanned) || new Set(years).size < 2 || !years.every(isPeriod) || below.length < 2)
    return false;
  const isOther = (cell: string, at: number) =>
    isEmpty(cell) || shareOf(below, ({ cells }) => isPeriod(cells[at + 1])) < 0.5;
  return others.every(isOther) && below.every(({ cells }) => !isEmpty(cells[0]));
}

/** How many typed columns it has words in, or 0 if it fits any. With no layout, columns of figures count as typed. */
function misfitsIn(cells: readonly string[], names: readonly string[], below: Profile, expected: Expected): number {
  if (expected.layout.schemaless)
    return cells.filter((cell, at) => kindOf(cell) === "word" && below.column(at).figureShare >= 0.9).length;
  const fitsBelow = below.records.slice(0, 20).some((record) => (expected.fit(record.cells, names) ?? 0) > 0.5);
  const fits = cells.map((cell, at) => expected.fit([cell], [names[at] ?? ""]));
  // `2015 US$` reads as an amount, but is like none below it.
  if (!fitsBelow || fits.some((fit, at) => fit === 1 && below.column(at).likeness(cells[at]) > 0)) return 0;
  return fits.filter((fit) => fit === 0).length;
}
