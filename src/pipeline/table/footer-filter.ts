import type { Grid } from "../../formats/csv/grid.js";
import { gapBetween, isLone } from "../../formats/record.js";
import type { Draft } from "../draft.js";
import { FooterJudge, labelOf } from "./footer-judge.js";
import type { Profile } from "./profile.js";
import type { Skipper } from "./skipper.js";
import { openingTotal, Subtotals } from "./subtotals.js";
import { Sums } from "./sums.js";

/** A longer run of records that look like a footer is data. */
const LONGEST_FOOTER = 20;
/** Notes may fill pages, so lines of one cell count apart, if a blank line or their lack of delimiters sets them off. */
const MOST_NOTES = 200;
const LONGEST_NOTE = 2000;

/** Skips totals wherever they stand, and the remarks that close a table. */
export class FooterFilter {
  private readonly sums: Sums;
  private readonly judge: FooterJudge;
  private readonly subtotals: Subtotals;
  private readonly openingTotal: number | undefined;
  private readonly isWide: boolean;
  /** Records that are a footer if nothing else follows them. */
  private closing: Draft[] = [];
  /** Whether a blank line stands before or among those, and how many of them are no notes. */
  private run = { hasGap: false, others: 0 };
  /** The record above those, unless the run has grown too long. */
  private above: Draft | undefined;
  /** The last record that looked like a footer, and was not held. */
  private lastSparse: Draft | undefined;

  constructor(
    profile: Profile,
    private readonly skipper: Skipper,
    /** Whether to guess at what closes the file, as well as at totals between its groups. */
    private readonly guessesEnd: boolean,
  ) {
    this.sums = new Sums(profile);
    this.judge = new FooterJudge(profile, this.sums);
    this.subtotals = new Subtotals(profile, this.sums);
    this.isWide = profile.width > 2;
    this.openingTotal = openingTotal(profile);
  }

  /** Whether records may go round this filter, if they hold no total and do not end in a possible footer. */
  get isIdle(): boolean {
    return this.above !== undefined && this.closing.length === 0;
  }

  /** Whether a grid that ends in this record must be read as records. */
  mayEndIn(record: Draft): boolean {
    return this.mayClose(record) || (this.guessesEnd && this.sums.isAdding && this.sums.towers(record.cells));
  }

  mayHoldSubtotal(grid: Grid): boolean {
    return this.subtotals.mayBeIn(grid);
  }

  private startRunUnder(record: Draft): void {
    this.above = record;
    this.run = { hasGap: false, others: 0 };
  }

  /** Adds a record to the closing ones, unless that would make them too many for a footer. */
  private hold(record: Draft): boolean {
    const { closing, above, run } = this;
    if (!above) return false;
    const { cells } = record;
    run.hasGap ||= gapBetween(closing.at(-1) ?? above, record) > 0;
    const isNote = run.hasGap ? isLone(record) : this.isWide && cells.length === 1;
    if (!isNote || cells.some(({ length }) => length > LONGEST_NOTE)) run.others++;
    if (run.others > LONGEST_FOOTER || closing.length === MOST_NOTES) return false;
    closing.push(record);
    return true;
  }

  private mayClose(record: Draft): boolean {
    return this.guessesEnd && this.judge.mayClose(record);
  }

  pass(records: Draft[]): Draft[] {
    // Only what follows the last ordinary record can be a footer.
    const lastOrdinary = records.findLastIndex((record) => !record.fate && !this.mayClose(record));
    const passed = lastOrdinary < 0 ? [] : [...this.closing.splice(0), ...records.slice(0, lastOrdinary)];
    for (const record of passed) this.take(record);
    const give = (record: Draft) => {
      this.take(record);
      passed.push(record);
    };
    if (lastOrdinary >= 0) {
      const last = records[lastOrdinary];
      this.startRunUnder(last);
      if (this.guessesEnd && this.judge.isTotalByFigures(last)) this.closing.push(last);
      else give(last);
    }
    for (const record of records.slice(lastOrdinary + 1)) {
      const { above, lastSparse } = this;
      if (!above && lastSparse && !record.fate && this.judge.opensNotes(record, lastSparse))
        this.startRunUnder(lastSparse);
      if (this.hold(record)) continue;
      for (const held of [...this.closing.splice(0), record]) give(held);
      this.above = undefined;
      if (!record.fate) this.lastSparse = record;
    }
    return passed;
  }

  /** Takes note of records that went round it. */
  passedOver(grid: Grid): void {
    const { sums } = this;
    let row = 0;
    for (; row < grid.length && sums.isAdding; row++) sums.add((at) => grid.cell(row * grid.width + at));
    sums.skip(grid.length - row);
    this.startRunUnder(grid.record(grid.length - 1));
  }

  end(): Draft[] {
    const { closing, judge } = this;
    let above = this.above;
    let footer: Draft[] = [];
    for (const record of closing) {
      const isSetOff = footer.length > 0 || (above !== undefined && gapBetween(above, record) > 0);
      above = record;
      if (record.fate) continue;
      if (judge.isTotal(record, true) || judge.isTotalByFigures(record)) {
        this.sums.closeGroup();
        footer.push(record);
      } else if (this.isSubtotal(record)) {
        this.sums.closeGroup();
        this.skipper.footer(record);
      } else if (judge.isRemark(record, footer[0]?.line ?? record.line, isSetOff)) footer.push(record);
      else {
        // A remark that a record follows is a record too, but a total stays one.
        footer = footer.filter((one) => labelOf(one) === "sum" || labelOf(one) === "word");
        if (judge.mayBeBalance(record)) this.skipper.possibleTotal(record, "above");
        this.add(record);
      }
    }
    for (const record of footer) this.skipper.footer(record);
    return closing;
  }

  private take(record: Draft): void {
    if (record.fate) return;
    if ((labelOf(record) && this.judge.isTotal(record, false)) || this.isSubtotal(record)) {
      this.sums.closeGroup();
      this.skipper.footer(record);
    } else this.add(record);
  }

  /** One that only may be is kept, and is told. */
  private isSubtotal(record: Draft): boolean {
    const verdict = this.subtotals.judge(record);
    if (verdict === "possible") this.skipper.possibleTotal(record, "above");
    else if (record.line === this.openingTotal) this.skipper.possibleTotal(record, "below");
    return verdict === "sure";
  }

  private add({ cells }: Draft): void {
    if (this.sums.isAdding) this.sums.add((at) => cells[at]);
    else this.sums.skip(1);
  }
}
