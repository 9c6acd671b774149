import { isPlainComment, isRowCount, isRuler, startsAsComment } from "../../formats/asides.js";
import { type CsvRecord, filledCells, gapBetween } from "../../formats/record.js";
import { isYear, type Kind, kindOf } from "./cell-shape.js";
import { headerEvidence, readsAsName, TELLING } from "./header-evidence.js";
import { hasFigure, holdsSettings, startsWithLabel } from "./lines.js";
import { countPreamble, endOfPairs, headerUnderPairs } from "./pairs.js";
import { Profile } from "./profile.js";

/** Where a table starts, judged by nothing but the file's own cells. */
export interface Location {
  /** The line that is likeliest to be its header, if it has one. */
  readonly top: CsvRecord;
  /** What speaks for that, or below 0, against it. */
  readonly evidence: number;
  /** Its first record, if it has no header. */
  readonly first: CsvRecord;
}

/** So many records may look like rows, and still turn out to be a preamble. */
const LONGEST_FALSE_START = 30;
/** The header is sought in so many lines above the first row. */
const MOST_CANDIDATES = 30;
/** A loss of one line in six outweighs any evidence that is not telling. */
const LOSS_WEIGHT = TELLING * 6;

/** The records that are neither rulers nor comments. */
export const withoutAsides = (records: readonly CsvRecord[], width: number): CsvRecord[] =>
  records.filter(
    ({ cells }) => !isRuler(cells) && !isRowCount(cells) && !(startsAsComment(cells) && cells.length !== width),
  );

export function locateTable(sample: readonly CsvRecord[]): Location {
  const width = tableWidth(sample);
  const kept = withoutAsides(sample, width);
  const all = withoutLaterHeaders(kept.length > 0 ? kept : sample);
  const records = width > 2 ? all.slice(countPreamble(all, (below) => typicalRecords(below, width))) : all;
  const body = typicalRecords(records, width);
  const start = Math.max(
    records.findIndex((record) => isRow(record, body)),
    0,
  );
  const judge = (at: number) => candidate(records, at, Math.max(start, at + 1), width, body);
  const lines = [...records.keys()]
    .slice(Math.max(start - MOST_CANDIDATES, 0), start)
    .filter((at) => mayBeHeader(records[at], width) && !isPreambleLine(records, at))
    .map(judge);
  const pairsEnd = width === 2 ? endOfPairs(records, lines) : 0;
  const above = lines.filter(({ at }) => at >= pairsEnd);
  const firstRow = judge(start);
  // A header that lacks some names still beats a line that is plainly a record.
  const short = above.find(({ at, evidence }) => evidence >= TELLING && isShortHeader(records, at, start, width));
  const rival = short && firstRow.evidence <= 0 ? short : firstRow;
  const [best] = [...above.filter(({ evidence }) => evidence > 0), rival].sort((a, b) => b.score - a.score);
  // Of two lines of names, the upper is the header.
  const upper = above.findLast(
    ({ at, cover, evidence }) =>
      at === best.at - 1 &&
      evidence > 0 &&
      cover >= best.cover &&
      !hasStrayNumber(records[at]) &&
      !startsAsComment(records[at].cells) &&
      gapBetween(records[at], records[best.at]) === 0,
  );
  const reach = best.evidence < TELLING * Math.min(width, 3) ? LONGEST_FALSE_START : 0;
  const top = upper ?? best;
  const later =
    headerUnderPairs(records, top.at, top.at + LONGEST_FALSE_START, width) ?? laterHeader(records, start, reach, body);
  const first = firstRecord(records, start, body);
  const likeliest = later === undefined ? top : judge(later);
  // Where no line speaks for a header, the first record may still be the least unlike one.
  const opening = likeliest.evidence <= 0 ? lines.find(({ at }) => at === first) : undefined;
  const isNearer = opening !== undefined && opening.evidence > likeliest.evidence && opening.evidence <= 0;
  const { at, evidence } = isNearer ? opening : likeliest;
  return { top: records[at], evidence: weighLoss(evidence, records.slice(first), at - first), first: records[first] };
}

/** Above nothing but words, a doubtful header is less likely the more of the table would be `lost` above it as titles. */
function weighLoss(evidence: number, table: readonly CsvRecord[], lost: number): number {
  if (lost <= 0 || evidence <= 0 || evidence >= TELLING || table.slice(lost + 1).some(hasFigure)) return evidence;
  return Math.max(evidence - (lost / table.length) * LOSS_WEIGHT, 0);
}

/** In files that were joined the header comes again, which would make it look like one of the records. */
function withoutLaterHeaders(records: readonly CsvRecord[]): readonly CsvRecord[] {
  const isHeading = (record: CsvRecord, at: number) => {
    const { cells } = record;
    if (hasFigure(record) || filledCells(record).length < 2 || new Set(cells).size < cells.length) return false;
    const figures = records[at + 1]?.cells.filter((cell) => kindOf(cell) === "figure") ?? [];
    return cells.some(readsAsName) || (figures.length > 1 && !cells.some((cell) => /^\p{Ll}/u.test(cell)));
  };
  const worded = records.some(hasFigure) ? records.filter(isHeading) : [];
  if (worded.length < 2 || records.filter(hasFigure).length * 2 < records.length) return records;
  const startsOf = worded.map(({ cells }) => cells.slice(0, 3).join("\n"));
  const later = new Set(worded.filter((_, at) => startsOf.indexOf(startsOf[at]) < at));
  return records.filter((record) => !later.has(record));
}

const agree = (one: Kind, other: Kind): boolean => one === other || one === "blank" || other === "blank";

/**
 * A preamble may have more lines than its table, or wider ones. A table's lines are fuller, are alike from one to the
 * next, and often start with words above figures.
 */
function tableWidth(sample: readonly CsvRecord[]): number {
  const records = sample.filter(({ cells }) => !isRuler(cells));
  const kinds = records.map(({ cells }) => cells.slice(0, 12).map(kindOf));
  const isSameWidth = (at: number, other: number) => records[at].cells.length === records[other]?.cells.length;
  const weights = new Map<number, number>();
  let isHeaded = false;
  for (const [at, record] of records.entries()) {
    const { cells } = record;
    if (!isSameWidth(at, at - 1)) {
      // Pairs have a figure here and a word there.
      const isPairs = cells.length === 2 && isSameWidth(at, at + 2) && kinds[at + 2].every((kind) => kind === "word");
      isHeaded =
        isSameWidth(at, at + 1) && !kinds[at].includes("figure") && kinds[at + 1].includes("figure") && !isPairs;
    }
    const isAside = startsAsComment(cells) || startsWithLabel(record);
    const isAlike =
      isSameWidth(at, at - 1) && kinds[at].every((kind, position) => agree(kind, kinds[at - 1][position]));
    const weight = Math.min(filledCells(record).length, 4) ** 1.5 * (isAlike ? 1 : 0.4) * (isHeaded ? 3 : 1);
    weights.set(cells.length, (weights.get(cells.length) ?? 0) + weight * (isAside ? 0.05 : 1));
  }
  return [...weights].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [1, 0])[0];
}

/** The fuller of the later records, which are neither a preamble nor a footer. */
function typicalRecords(records: readonly CsvRecord[], width: number): Profile {
  const wide = records.filter((record) => record.cells.length === width);
  const unremarked = wide.filter(({ cells }) => !isPlainComment(cells[0]));
  const full = unremarked.length > 0 ? unremarked : wide;
  const later = full.slice(Math.min(Math.ceil(full.length / 3), full.length - 1, 40));
  const counts = later.map((record) => filledCells(record).length);
  const usual = counts.toSorted((a, b) => b - a)[Math.floor(counts.length / 4)];
  const fuller = later.filter((_, at) => counts[at] >= usual * 0.6);
  const unlabelled = fuller.filter((record) => !startsWithLabel(record));
  return new Profile(unlabelled.length > 0 ? unlabelled : fuller, width);
}

function isRow(record: CsvRecord, body: Profile): boolean {
  const { cells } = record;
  if (cells.length !== body.width) return false;
  if (body.records.includes(record)) return true;
  const isOdd = (test: (one: CsvRecord) => boolean) => test(record) && !body.records.some(test);
  if (isOdd(startsWithLabel) || isOdd((one) => startsAsComment(one.cells))) return false;
  const least = Math.min(...body.records.map((one) => filledCells(one).length));
  const count = filledCells(record).length;
  if (count < Math.min(least, 2) || count * 2 <= least) return false;
  const kinds = cells.slice(0, 200).flatMap((cell, at) => (body.column(at).isFigures ? [kindOf(cell)] : []));
  const figures = kinds.filter((kind) => kind === "figure").length;
  return kinds.length === 0 || figures > kinds.filter((kind) => kind === "word").length;
}

/** Figures in a header come as years or in a series. One alone, such as a serial number, belongs to a preamble. */
function hasStrayNumber({ cells }: CsvRecord): boolean {
  const figures = cells.filter((cell) => kindOf(cell) === "figure");
  return figures.length === 1 && /^\d{3,}$/.test(figures[0]) && !isYear(figures[0]);
}

/** One filled cell is a title, unless it stands to the right of columns with no name. */
const mayBeHeader = (record: CsvRecord, width: number): boolean =>
  filledCells(record).length > 1 || (record.cells.length === width && (width === 1 || record.cells[0] === ""));

/**
 * Of comments, only the last may be a header. A label such as `Printed:` may also start a header, but then no other is
 * next to it, and no blank line follows. Settings are no header if a full line of words follows.
 */
function isPreambleLine(records: readonly CsvRecord[], at: number): boolean {
  const [before, record, next] = [records[at - 1], records[at], records[at + 1]];
  if (isPlainComment(record.cells[0]) && record.cells[0].trim() !== "#") return isPlainComment(next.cells[0]);
  if (holdsSettings(record)) return !hasFigure(next) && filledCells(next).length >= filledCells(record).length;
  if (!startsWithLabel(record)) return false;
  return (before !== undefined && startsWithLabel(before)) || startsWithLabel(next) || gapBetween(record, next) > 0;
}

function isShortHeader(records: readonly CsvRecord[], at: number, start: number, width: number): boolean {
  const { cells } = records[at];
  const isNext = at === start - 1 && gapBetween(records[at], records[start]) === 0;
  return isNext && cells.length < width && cells.length * 2 >= width && !startsAsComment(cells);
}

/** R numbers its rows from 1, and writes no name above those numbers. */
const isNumbered = ({ records }: Profile): boolean =>
  records.length > 2 && records.every(({ cells }, at) => cells[0] === String(at + 1));

function candidate(records: readonly CsvRecord[], at: number, start: number, width: number, body: Profile) {
  const record = records[at];
  const { length } = record.cells;
  const isTypical = (one: CsvRecord) => one.cells.length >= Math.min(width, length) && filledCells(one).length > 0;
  const rows = records.slice(start).filter(isTypical);
  const below = new Profile(rows.length > 0 ? rows : body.records.filter((one) => one !== record), width);
  const least = at === 0 && width > 2 && record.cells[0] !== "0" && isNumbered(below) ? TELLING : -Infinity;
  const shifted =
    length === width - 1 ? Math.max(headerEvidence(["", ...record.cells], below) - TELLING, least) : -Infinity;
  const evidence = below.records.length === 0 ? 0 : Math.max(headerEvidence(record.cells, below), shifted);
  const filled = filledCells(record);
  const isCornerBlank = record.cells[0] === "" && below.column(0).blankShare === 0;
  const names = (new Set(filled).size + filled.length) / 2 + Number(isCornerBlank);
  const cover = Math.min(names / width, 1) * (length === width ? 1 : length >= width - 1 ? 0.9 : 0.7);
  const gaps = records.slice(at + 1, start + 1).filter((one, step) => gapBetween(records[at + step], one) > 0).length;
  const unlikeness = Math.max(Math.min(evidence / Math.min(width, 200) / 1.5, 1), -1);
  const isAside = startsWithLabel(record) && !record.cells.every((cell) => cell.trimEnd().endsWith(":"));
  const isRemark = record.cells[0].startsWith("# ") || hasStrayNumber(record);
  return {
    at,
    evidence,
    cover,
    score: cover + unlikeness / 2 - Math.min(gaps, 2) * 0.1 - (isAside ? 0.4 : isRemark ? 0.2 : 0),
  };
}

/** A preamble of names and figures looks like rows, until a blank line and a real header follow. */
function laterHeader(records: readonly CsvRecord[], start: number, reach: number, body: Profile): number | undefined {
  const end = Math.min(start + reach, records.length - 2);
  for (let at = start + 1; at < end; at++) {
    const record = records[at];
    if (record.cells.length !== body.width || filledCells(record).length < body.width - 1) continue;
    const isSetOff = gapBetween(records[at - 1], record) > 0;
    if (!isSetOff && (at - start > 5 || isRow(record, body))) continue;
    const evidence = headerEvidence(record.cells, new Profile(records.slice(at + 1), body.width));
    if (evidence >= body.width * (isSetOff ? 1.25 : 2)) return at;
  }
  return undefined;
}

/** With no header to mark the start, only what plainly is no record counts as a title. */
function firstRecord(records: readonly CsvRecord[], start: number, body: Profile): number {
  if (body.width < 2 || records.every(startsWithLabel)) return 0;
  const isSetOff = start > 0 && gapBetween(records[start - 1], records[start]) > 0;
  const isTitle = (record: CsvRecord) => {
    const [cell, ...others] = filledCells(record);
    const column = body.column(record.cells.indexOf(cell));
    if (startsWithLabel(record) || startsAsComment(record.cells)) return true;
    // One record is too little to be unlike.
    if (records.length - start < 2 || column.claims(cell)) return false;
    const isShort = record.cells.length < body.width;
    if (others.length > 0) return isSetOff && (record.cells.length !== body.width || body.likeness(record.cells) < 0.5);
    if (isSetOff || (column.isFigures && kindOf(cell) === "word")) return true;
    // One word with all its delimiters is a record that has nothing else to say.
    if (!isShort && !cell.trim().includes(" ")) return false;
    return column.likeness(cell) < 0.75 || body.width > 2;
  };
  return records.findIndex((record, at) => at === start || !isTitle(record));
}
