import { isRowCount, isRuler, startsAsComment } from "../../formats/asides.js";
import type { Grid } from "../../formats/csv/grid.js";
import type { RecordFile } from "../../formats/record-file.js";
import type { ImportOptions } from "../../settings/import-options.js";
import type { Draft } from "../draft.js";
import type { FilePlan } from "../file-plan.js";
import { LaterHeader } from "../later-header.js";
import type { Expected } from "../layout.js";
import { BrokenRecords } from "./broken-records.js";
import { dropDoubledDelimiter } from "./doubled-delimiter.js";
import { FooterFilter } from "./footer-filter.js";
import { labelOf } from "./footer-judge.js";
import { Profile } from "./profile.js";
import { Skipper } from "./skipper.js";
import { mayBeTotalLabel, totalLabel } from "./total-labels.js";

/** 1 for each byte that a ruler or a count of rows may start with. */
const OPENS_ASIDE = new Uint8Array(256);
for (const byte of Buffer.from("-=_:+|(─")) OPENS_ASIDE[byte] = 1;
const BRACKET = 40;

const isDigit = (byte: number): boolean => byte >= 48 && byte <= 57;

/** Leaves the table's records: sets aside titles, the header, comments and totals, and joins what was broken. */
export class TableFilter {
  private readonly skipper: Skipper;
  private readonly laterHeader: LaterHeader;
  /** Unset for a file that is not one table of records of one width. */
  private readonly profile: Profile | undefined;
  private readonly broken: BrokenRecords | undefined;
  private readonly footer: FooterFilter | undefined;
  /** Whether the file is text that a person or a tool may have written lines into. */
  private readonly hasAsides: boolean;
  private readonly footerLines: number;
  /** The last `footerLines` records. */
  private tail: Draft[] = [];
  private line = 0;

  constructor(
    { corrections, delimiter }: Pick<RecordFile, "corrections" | "delimiter">,
    private readonly plan: FilePlan,
    expected: Expected,
    options: ImportOptions & { partial?: boolean },
  ) {
    const { provider, isReference } = expected.layout;
    const { width = 0, body, names } = plan;
    const takesHeaders = options.header !== false && !options.columns && !provider.mixed && !isReference;
    this.laterHeader = new LaterHeader(plan, takesHeaders ? expected : undefined);
    this.skipper = new Skipper(plan, expected, options);
    this.footerLines = corrections || options.partial ? 0 : (options.footerLines ?? 0);
    this.hasAsides = width > 0 && !corrections && !isReference;
    // A file of keys to delete may have records of any width.
    if (!this.hasAsides || width < 2 || options.mode === "DELETE") return;
    const regular = body.filter(({ cells }) => cells.length >= width && cells.length <= plan.paddedWidth);
    const profile = new Profile(regular.length > 0 ? regular : body, width);
    if (delimiter !== undefined) {
      this.broken = new BrokenRecords(profile, (cells) => expected.fit(cells, names), body);
      if (regular.length * 2 > body.length && width === plan.paddedWidth) this.profile = profile;
    }
    if (options.footerLines !== 0)
      this.footer = new FooterFilter(profile, this.skipper, !options.partial && options.footerLines === undefined);
  }

  /** Whether a record of the full width must come in one batch with the line after it. */
  get looksAhead(): boolean {
    return this.broken?.mayGoOn ?? false;
  }

  pass(records: Draft[]): Draft[] {
    this.line = records[records.length - 1]?.line ?? this.line;
    const headerLine = this.plan.header?.line ?? 0;
    let passed = records[0]?.line <= headerLine ? records.filter(({ line }) => line !== headerLine) : records;
    if (this.footerLines > 0) {
      passed = [...this.tail, ...passed];
      this.tail = passed.splice(-this.footerLines);
    }
    for (const record of passed) this.sort(record);
    passed = this.broken?.pass(passed) ?? passed;
    return this.footer?.pass(passed) ?? passed;
  }

  /** What was still held back. */
  end(): Draft[] {
    const joined = this.broken?.end() ?? [];
    const closing = this.footer ? [...this.footer.pass(joined), ...this.footer.end()] : joined;
    for (const record of this.tail) this.skipper.givenFooter(record);
    return [...closing, ...this.tail];
  }

  /** Whether `pass` would give all of these records, and no others, as they are. If they are taken, call `passedOver`. */
  passesWhole(grid: Grid): boolean {
    const { footer, broken, plan } = this;
    if (this.line < plan.firstLine || this.footerLines > 0 || broken?.isHolding) return false;
    if (footer && (!footer.isIdle || footer.mayEndIn(grid.record(grid.length - 1)) || footer.mayHoldSubtotal(grid)))
      return false;
    const { bytes, starts, ends, isBare, width, length } = grid;
    for (let row = 0, first = 0; row < length; row++, first += width) {
      let cell = first;
      while (starts[cell] === ends[cell]) cell++;
      const opensAside = OPENS_ASIDE[bytes[starts[cell]]] === 1 && !isDigit(bytes[starts[cell] + 1]);
      const isOdd = isBare[cell] === 0 || opensAside || bytes[starts[cell]] === BRACKET || mayBeTotalLabel(grid, cell);
      if (isOdd && this.isAside(grid, row, grid.cell(cell))) return false;
    }
    return !this.laterHeader.isIn(grid);
  }

  passedOver(grid: Grid): void {
    this.footer?.passedOver(grid);
  }

  private isAside(grid: Grid, row: number, first: string): boolean {
    if (!/^\s*($|[-=_:+|(─])/.test(first)) return this.footer !== undefined && totalLabel(first) !== undefined;
    const record = grid.record(row);
    return this.isRuler(record) || (this.footer !== undefined && labelOf(record) !== undefined);
  }

  private sort(record: Draft): void {
    const { plan, skipper, profile } = this;
    const { cells, line } = record;
    const isComment = this.hasAsides && cells.length !== plan.width && startsAsComment(cells);
    if (line < plan.firstLine && plan.unitLines.includes(line)) skipper.units(record);
    else if (line < (plan.header?.line ?? plan.firstLine) && (plan.header || !(isComment || isRuler(cells))))
      skipper.title(record);
    else if (this.laterHeader.repeats(record)) skipper.repeatedHeader(record);
    else if (isComment && cells.length !== plan.paddedWidth) skipper.comment(record);
    else if (this.hasAsides && this.isRuler(record)) skipper.ruler(record);
    else if (profile && cells.length > profile.width && !record.flaw) dropDoubledDelimiter(record, profile);
  }

  /** In a single column, dashes are a ruler only above the first record. */
  private isRuler({ cells, line }: Draft): boolean {
    const first = cells[0].charCodeAt(0);
    if (first > 32 && first < 128 && OPENS_ASIDE[first] === 0) return false;
    return isRowCount(cells) || (isRuler(cells) && (this.plan.width !== 1 || line < this.plan.firstLine));
  }
}
