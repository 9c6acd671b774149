import { headsNotes } from "../../formats/notes.js";
import { filledCells, gapBetween, isEmpty, isLone } from "../../formats/record.js";
import type { Draft } from "../draft.js";
import { kindOf } from "./cell-shape.js";
import { Profile } from "./profile.js";
import { isProseIn, readsAsBalance, readsAsNote } from "./remarks.js";
import type { Sums } from "./sums.js";
import { type TotalLabel, totalLabel } from "./total-labels.js";

export function labelOf({ cells }: Pick<Draft, "cells">): TotalLabel | undefined {
  let at = 0;
  while (at < cells.length - 1 && isEmpty(cells[at])) at++;
  return totalLabel(cells[at]);
}

const JUDGED_RECORDS = 20;

/** It is called a balance, as none of the records above is, and says less than any of them. */
const holdsBalance = (record: Draft, above: Profile): boolean =>
  record.cells.some((cell, at) => readsAsBalance(cell) && !above.column(at).claims(cell)) &&
  above.records.every((one) => filledCells(one).length > filledCells(record).length);

/** Tells totals and closing remarks from records. */
export class FooterJudge {
  /** The columns of words that nearly every record fills. A total with no label leaves them all empty. */
  private readonly labelled: number[];
  /** A record that fills no more cells than this is mostly empty, both for its width and beside the others. */
  private readonly sparse: number;
  /** Where the records are `Total sales`, `Total costs` and so on, such a label is no sign of the end. */
  private readonly isAllTotals: boolean;
  private lastAbove: Profile | undefined;

  constructor(
    private readonly profile: Profile,
    private readonly sums: Sums,
  ) {
    const { width, records } = profile;
    const counts = records.slice(0, JUDGED_RECORDS).map((record) => filledCells(record).length);
    this.sparse = Math.min(width / 2, Math.max(1, ...counts.map((count) => count - 1)));
    const full = records.slice(0, JUDGED_RECORDS).filter((_, at) => counts[at] > this.sparse);
    this.isAllTotals = full.length > 1 && full.every((record) => labelOf(record) === "phrase");
    const mostBlank = Math.max(0.1, 1.01 / records.length);
    this.labelled = Array.from({ length: Math.min(width, 200) }, (_, at) => at).filter((at) => {
      const column = profile.column(at);
      return column.blankShare <= mostBlank && (at === 0 || column.isLabels);
    });
  }

  /** Whether it is worth a look if nothing ordinary follows it. */
  mayClose(record: Draft): boolean {
    if (record.flaw === "bad-quote") return false;
    const { cells } = record;
    const { width } = this.profile;
    const count = filledCells(record).length;
    if (cells.length < width || count <= this.sparse) return true;
    const label = labelOf(record);
    if (label && !(label === "phrase" && this.isAllTotals)) return true;
    return count < width && (this.isUnlabelled(record) || readsAsNote(cells[0]) || cells.some(readsAsBalance));
  }

  /** Among records that are all as sparse as a footer, only its words show where one starts. */
  opensNotes(record: Draft, above: Draft): boolean {
    const [first = ""] = filledCells(record);
    return readsAsNote(first) || (headsNotes(first) && gapBetween(above, record) > 0);
  }

  /** Sums are the best evidence, both ways. */
  isTotal(record: Draft, atEnd: boolean): boolean {
    const label = labelOf(record);
    const { count, groupCount } = this.sums;
    if (count === 0 || record.flaw === "bad-quote" || !(label || (atEnd && this.isUnlabelled(record)))) return false;
    const { sums, others } = this.sums.judge(record.cells, label === "mean");
    if (label === "mean") return atEnd && count > 1 && sums > others;
    if (!label) return count > 1 && sums > others;
    const [, ...rest] = filledCells(record);
    const hasWords = rest.some((cell) => kindOf(cell) === "word");
    if (label === "phrase") {
      const isCount =
        atEnd && rest.length === 1 && Number(rest[0]) === count && /records|rows|count/i.test(record.cells.join());
      return isCount || (sums > others && (count > 1 || groupCount === 0));
    }
    if (sums > (atEnd ? 0 : others) && (count > 1 || !hasWords)) return true;
    if (hasWords) return false;
    if (label === "sum") return true;
    const hasGaps = this.labelled.some((at) => isEmpty(record.cells[at] ?? ""));
    return atEnd ? hasGaps || others === 0 : others === 0 && hasGaps && rest.length > 0;
  }

  /** A last record such as `All guests,13,292` is a total by its figures alone, if each of them is a sum. */
  isTotalByFigures({ cells, flaw }: Draft): boolean {
    if (flaw || this.sums.count < 3 || !this.sums.towers(cells) || this.profile.column(0).isFigures) return false;
    const { sums, others } = this.sums.judge(cells);
    return sums > 1 && others === 0;
  }

  /** Whether a closing record is a remark. `isSetOff` says that a blank line or a footer stands above it. */
  isRemark(record: Draft, firstLine: number, isSetOff: boolean): boolean {
    const { width } = this.profile;
    const above = this.above(firstLine);
    const filled = filledCells(record);
    const [first] = filled;
    const at = record.cells.indexOf(first);
    const column = above.column(at);
    const isShort = record.cells.length < width;
    const isSparse = filled.length * 2 <= width;
    if (isSetOff && holdsBalance(record, above)) return true;
    if (column.claims(first) && !(isSetOff && filled.length === 1)) return false;
    if (readsAsNote(first) && !column.filled.some(readsAsNote)) return true;
    const hasPeers = above.records.some((one) => isLone(one) && !isEmpty(one.cells[at]));
    const isProse = (isSetOff || (width > 2 && !hasPeers)) && isProseIn(first, column);
    if (filled.length === 1 && (isProse || (isSetOff && headsNotes(first)))) return true;
    if (width > 2 && isSparse && totalLabel(first)) return true;
    if (filled.length > 1) return isSetOff && (column.likeness(first) < 0.75 || above.likeness(record.cells) < 0.5);
    if (hasPeers && column.likeness(first) >= 0.5 && !isSetOff) return false;
    if (!hasPeers && firstLine < record.line) return true;
    const isUnlike = column.likeness(first) < 0.75;
    if (width === 2) return isUnlike && (isSetOff || (isShort && first.split(" ").length > 2));
    return isShort || (isSetOff && (width > 3 || isUnlike)) || (width > 3 && isUnlike);
  }

  /** A closing balance that nothing sets off may also be the statement's last record. */
  mayBeBalance(record: Draft): boolean {
    return holdsBalance(record, this.above(record.line));
  }

  /** The sampled records before a line. All lines of one footer ask for the same. */
  private above(firstLine: number): Profile {
    const { width, records } = this.profile;
    const before = records.filter(({ line }) => line < firstLine);
    if (this.lastAbove?.records.length !== before.length) this.lastAbove = new Profile(before, width);
    return this.lastAbove;
  }

  private isUnlabelled({ cells }: Draft): boolean {
    return this.labelled.length > 0 && this.labelled.every((at) => isEmpty(cells[at] ?? ""));
  }
}
