import { headsNotes } from "../../formats/notes.js";
import { type CsvRecord, gapBetween, isEmpty } from "../../formats/record.js";
import { counted } from "../../messages/message.js";
import { shareOf } from "../../values/share.js";
import { type Draft, note } from "../draft.js";
import type { ColumnProfile, Profile } from "./profile.js";
import { readsAsNote } from "./remarks.js";
import { totalLabel } from "./total-labels.js";

const MOST_PARTS = 16;

type Fit = (cells: readonly string[]) => number | undefined;

/** Whether some short records could be part of no broken one, since those next to them do not make up the width. */
function isRagged(body: readonly CsvRecord[], width: number): boolean {
  const runs = [1];
  for (const { cells } of body) {
    if (cells.length >= width || runs[runs.length - 1] >= width) runs.push(1);
    if (cells.length < width) runs[runs.length - 1] += cells.length - 1;
  }
  return runs.filter((count) => count > 1 && count !== width).length > 1;
}

/** Names and the like, as against codes and figures, in which nobody breaks a line. */
const hasWords = ({ filled }: ColumnProfile): boolean =>
  shareOf(filled, (cell) => /\p{Ll}/u.test(cell) && !/\d/.test(cell)) > 0.7;

function endsInText(profile: Profile, fit: Fit): boolean {
  const last = profile.column(profile.width - 1);
  if (last.isFigures || fit([...Array<string>(profile.width - 1).fill(""), "some words"]) !== undefined) return false;
  return last.filled.some((cell) => cell.includes(" ")) || (hasWords(last) && fit(["some words"]) === 0);
}

/** Joins the parts of a record that has a line end in a cell, and no quotes around it. */
export class BrokenRecords {
  /** Whether the last cell is free text, so that a record of the full width may go on in the next line. */
  readonly mayGoOn: boolean;
  /** Short records that may yet be completed, after the full one that stands before them. */
  private run: Draft[] = [];
  /** Whether short records are usual in this file, so that two of them may add up by chance. */
  private readonly isRagged: boolean;
  /** Whether lines of one cell are usual. */
  private readonly hasHeadings: boolean;

  constructor(
    private readonly profile: Profile,
    /** The share of the typed cells that fit their columns. */
    private readonly fit: Fit,
    /** The file's first records, short ones too. */
    body: readonly CsvRecord[],
  ) {
    const { width } = profile;
    this.isRagged = isRagged(body, width);
    this.hasHeadings = body.filter(({ cells }) => cells.length === 1).length > 1;
    this.mayGoOn = endsInText(profile, fit);
  }

  get isHolding(): boolean {
    return this.run.length > 0;
  }

  pass(records: Draft[]): Draft[] {
    const { width } = this.profile;
    const isPart = (record: Draft) => record.cells.length < width && !record.fate && record.flaw !== "bad-quote";
    if (!this.isHolding && !records.some(isPart)) return records;
    const passed: Draft[] = [];
    for (const record of records) {
      if (!isPart(record)) {
        const before = this.isHolding ? this.join(false) : [];
        const head = before.length > 0 && this.isHead(before[before.length - 1], record) ? before.pop() : undefined;
        passed.push(...before, head ? joined([head, record]) : record);
        continue;
      }
      const before = passed[passed.length - 1];
      if (!this.isHolding && this.mayGoOn && before?.cells.length === width && !before.fate && !before.flaw)
        this.run = passed.splice(-1);
      if (this.run.push(record) === MOST_PARTS * 4) passed.push(...this.join(false, MOST_PARTS));
    }
    return passed;
  }

  end(): Draft[] {
    return this.join(true);
  }

  /** Gives the run's records, joined where they belong together. The last `kept` may wait for more. */
  private join(atEnd: boolean, kept = 0): Draft[] {
    const { run } = this;
    const records: Draft[] = [];
    let at = 0;
    while (at < run.length - kept) {
      const parts = this.partsFrom(at, atEnd);
      records.push(parts.length > 1 ? joined(parts) : run[at]);
      at += parts.length;
    }
    this.run = run.slice(at);
    return records;
  }

  private partsFrom(start: number, atEnd: boolean): Draft[] {
    const { width } = this.profile;
    const [first, ...later] = this.run.slice(start, start + MOST_PARTS);
    const parts = [first];
    let count = first.cells.length;
    for (const next of later) {
      const gap = gapBetween(parts[parts.length - 1], next);
      const isTail = count === width;
      if (count + next.cells.length - 1 > width || gap > (isTail ? 0 : 1)) break;
      if (isTail && !this.isTail(parts, next, atEnd)) break;
      parts.push(next);
      count += next.cells.length - 1;
    }
    return parts.length > 1 && count === width && this.isOneRecord(parts) ? parts : [first];
  }

  /** A line of one cell may also be a heading, a footer or a record that was cut short. */
  private isTail(parts: readonly Draft[], { cells: [cell] }: Draft, atEnd: boolean): boolean {
    const before = parts[parts.length - 1].cells;
    if (!this.mayGoOn || isEmpty(before[before.length - 1])) return false;
    const isLikeLast = this.profile.column(this.profile.width - 1).likeness(cell) === 1 && !cell.includes(" ");
    if (atEnd && !/^\s*\p{Ll}/u.test(cell) && (!isLikeLast || readsAsNote(cell) || totalLabel(cell))) return false;
    return this.fit([cell]) === 0 || this.profile.column(0).likeness(cell) < 0.75;
  }

  /** A line of one cell is the start of the next record's first, if that is free text and short records are not usual. */
  private isHead(part: Draft, next: Draft): boolean {
    const { profile, fit } = this;
    const isWhole = next.cells.length === profile.width && !next.fate && !next.flaw && !isEmpty(next.cells[0]);
    if (part.cells.length > 1 || !isWhole || this.isRagged || gapBetween(part, next) > 0) return false;
    const first = profile.column(0);
    if (fit(["some words"]) !== undefined || first.isFigures || (fit(next.cells) ?? 1) < 1) return false;
    if (shareOf(first.filled, (cell) => cell.includes(" ")) >= 0.3) return true;
    // Among single words, it must have no other place to belong: no cell above, and no group that it could head.
    const canGoOn = hasWords(profile.column(profile.width - 1));
    return profile.width > 2 && hasWords(first) && !canGoOn && !this.hasHeadings && !first.claims(part.cells[0]);
  }

  /** The cells must fit, and the last part must not do better as a record of its own. */
  private isOneRecord(parts: readonly Draft[]): boolean {
    const { profile, fit } = this;
    const whole = cellsOf(parts);
    const { cells } = parts[parts.length - 1];
    const [wholeFit, ownFit] = [fit(whole), fit(cells)];
    if (cells.length === 1 && parts[0].cells.length === profile.width) return true;
    const isInFigures = profile.column(parts[0].cells.length - 1).isFigures && profile.records.length > 1;
    if (isInFigures || (parts[0].cells.length === 1 && headsNotes(parts[0].cells[0]))) return false;
    // With one bad value it is still one record, and is then rejected as one.
    if (wholeFit !== undefined && wholeFit < 1) return wholeFit > 0.5 && wholeFit > (ownFit ?? 0);
    if (wholeFit === 1 && ownFit !== undefined && ownFit < 1) return true;
    return (
      profile.likeness(cells, profile.width - cells.length) >= profile.likeness(cells) + (this.isRagged ? 0.15 : -0.15)
    );
  }
}

function cellsOf([first, ...later]: readonly Draft[]): string[] {
  const cells = [...first.cells];
  let above = first;
  for (const part of later) {
    const [head, ...rest] = part.cells;
    cells[cells.length - 1] += "\n".repeat(gapBetween(above, part) + 1) + head;
    cells.push(...rest);
    above = part;
  }
  return cells;
}

function joined(parts: readonly Draft[]): Draft {
  const flaws = parts.map(({ flaw }) => flaw);
  const flaw = flaws.includes("unreadable") ? "unreadable" : flaws.find(Boolean);
  const record: Draft = { line: parts[0].line, cells: cellsOf(parts), flaw };
  const text = `The record was broken over ${counted(parts.length, "line")}, which were joined. Put quotes around a cell that holds a line end.`;
  note(record, "WARNING", "RECORD_JOINED", text);
  return record;
}
