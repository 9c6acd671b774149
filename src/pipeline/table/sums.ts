import type { ColumnProfile, Profile } from "./profile.js";

/** Adding up a whole file would slow every import, so past this many records the sums are estimated. */
const EXACT_RECORDS = 2000;
const MOST_COLUMNS = 24;
const JUDGED_CELLS = 30;

const AMOUNT = /^[^\d.,\p{L}]{0,3}(?:[A-Z]{3} )?[\d.,][\d.,'\s]*(?:[^\d\s\p{L}]{1,2}|[A-Z]{3})?$/u;

/** A cell's number if the point is the decimal mark, and if the comma is. */
function readings(cell: string): [number, number] | undefined {
  const text = cell.trim();
  if (text.length > 30) return undefined;
  if (/^\d+(\.\d+)?$/.test(text)) return [Number(text), Number(text.replace(".", ""))];
  if (!AMOUNT.test(text)) return undefined;
  const sign = /[-−(]/.test(text) && !/[.,]-+$/.test(text) ? -1 : 1;
  const digits = text.replace(/[^\d.,]/g, "");
  return [sign * Number(digits.replaceAll(",", "")), sign * Number(digits.replaceAll(".", "").replace(",", "."))];
}

function isAmounts({ filled }: ColumnProfile): boolean {
  const cells = filled.slice(0, JUDGED_CELLS);
  let [amounts, others] = [0, 0];
  // It stops as soon as the rest cannot change the answer.
  while (amounts < cells.length * 0.6 && others <= cells.length * 0.4) {
    if (readings(cells[amounts + others])?.some(Number.isFinite)) amounts++;
    else others++;
  }
  return amounts > 0 && amounts / cells.length >= 0.6;
}

/** Rates do not add up, so one that is no sum says nothing against a total. */
const isRate = (cell: string): boolean => cell.trimEnd().endsWith("%");

/** One column's running sums, under one decimal mark. */
class Tally {
  all = 0;
  /** Since the last subtotal. */
  group = 0;
  /** The sum of the subtotals since the last total above them. */
  section = 0;
  largest = 0;
  /** How many amounts of the group are not 0. */
  addends = 0;

  add(value: number): void {
    if (Number.isNaN(value)) return;
    this.all += value;
    this.group += value;
    if (value !== 0) this.addends++;
    this.largest = Math.max(this.largest, Math.abs(value));
  }
}

/** How many of a record's amounts are the sums of those above them, and how many are not. */
export interface SumEvidence {
  readonly sums: number;
  readonly others: number;
}

/** The sums of a table's amounts, by which a total is told from a record. */
export class Sums {
  count = 0;
  groupCount = 0;
  private added = 0;
  /** A file with subtotals needs its sums to the end. */
  hasSubtotals = false;
  private readonly columns: { at: number; tallies: [Tally, Tally] }[] = [];

  constructor(profile: Profile) {
    for (let at = 0; at < Math.min(profile.width, 200) && this.columns.length < MOST_COLUMNS; at++) {
      if (isAmounts(profile.column(at))) this.columns.push({ at, tallies: [new Tally(), new Tally()] });
    }
  }

  /** Whether the next record's cells are wanted. If not, `skip` will do. */
  get isAdding(): boolean {
    return this.added === this.count && (this.count < EXACT_RECORDS || this.hasSubtotals);
  }

  add(cellAt: (at: number) => string | undefined): void {
    for (const { at, tallies } of this.columns) {
      const values = readings(cellAt(at) ?? "");
      if (!values) continue;
      tallies[0].add(values[0]);
      tallies[1].add(values[1]);
    }
    this.added++;
    this.skip(1);
  }

  skip(count: number): void {
    this.count += count;
    this.groupCount += count;
  }

  /** Called at each total. One that follows another closes the section of the subtotals above it. */
  closeGroup(): void {
    for (const tally of this.columns.flatMap(({ tallies }) => tallies)) {
      tally.section = this.groupCount === 0 ? 0 : tally.section + tally.group;
      tally.group = 0;
      tally.addends = 0;
    }
    this.groupCount = 0;
    this.hasSubtotals = true;
  }

  /** With `asMeans`, an amount must be its column's mean to count. */
  judge(cells: readonly string[], asMeans = false): SumEvidence {
    const verdicts = this.columns.map(({ at, tallies }) => {
      const values = readings(cells[at] ?? "");
      if (!values || values[0] === 0) return undefined;
      const decimals = /[.,](\d{1,2})\D*$/.exec(cells[at])?.[1].length;
      const each = values.map((value, mark) =>
        asMeans ? this.isMean(value, tallies[mark], decimals) : this.isSum(value, tallies[mark], decimals),
      );
      return each.includes(true) || (each.includes(undefined) || isRate(cells[at]) ? undefined : false);
    });
    return {
      sums: verdicts.filter((verdict) => verdict === true).length,
      others: verdicts.filter((verdict) => verdict === false).length,
    };
  }

  /**
   * The amounts right of the cell `from` that are exactly the sums of their group, if one of them adds up several, and
   * how many are not. Right under a subtotal, the group is the whole table.
   */
  groupSums(cells: readonly string[], from: number): { amounts: string[]; others: number } {
    const isGrand = this.groupCount === 0 && this.hasSubtotals;
    const amounts: string[] = [];
    let others = 0;
    let addsUp = isGrand;
    for (const { at, tallies } of this.columns) {
      const values = at > from ? readings(cells[at] ?? "") : undefined;
      if (!values) continue;
      const tally = tallies.find(({ all, group }, mark) => Math.abs((isGrand ? all : group) - values[mark]) < 1e-6);
      if (!tally) others += Number(!isRate(cells[at]));
      else if (values[0] !== 0) amounts.push(cells[at]);
      addsUp ||= tally !== undefined && tally.addends > 1;
    }
    return { amounts: addsUp ? amounts : [], others };
  }

  /** Whether `least` amounts or more are well above all those before them, as sums are. This is only known while exact. */
  towers(cells: readonly string[], least = 2): boolean {
    const isAbove = ({ at, tallies }: (typeof this.columns)[number]) =>
      readings(cells[at] ?? "")?.some((value, mark) => Math.abs(value) > tallies[mark].largest * 1.5);
    return this.added === this.count && this.columns.filter(isAbove).length >= least;
  }

  private isMean(value: number, { all }: Tally, decimals = 0): boolean {
    const slack = this.added === this.count ? 10 ** -decimals / 2 : Math.abs(value) * 0.2;
    return Math.abs(all / this.added - value) <= slack + 1e-9;
  }

  private isSum(value: number, { all, group, section, largest }: Tally, decimals = 0): boolean | undefined {
    if (Number.isNaN(value)) return false;
    if (this.added === this.count) {
      // Figures that were rounded one by one do not quite add up.
      const slack = Math.min(10 ** -decimals * Math.sqrt(this.count), Math.abs(value) * 0.001) + 1e-9;
      return [all, group, section].some((sum) => Math.abs(sum - value) <= slack);
    }
    if (Math.abs(value) <= largest) return false;
    const isNear = (count: number) => Math.abs(Math.log(value / ((all / this.added) * count))) < Math.log(3);
    return isNear(this.count) || isNear(this.groupCount) || undefined;
  }
}
