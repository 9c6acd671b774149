import type { Grid } from "../formats/csv/grid.js";
import { isEmpty } from "../formats/record.js";
import { ImportFailure } from "../messages/errors.js";
import { listed } from "../messages/message.js";
import { nameKey } from "../settings/names.js";
import type { Draft } from "./draft.js";
import type { FilePlan } from "./file-plan.js";
import { isFirstName, repeatsNames } from "./header.js";
import type { Expected } from "./layout.js";

const hasLetters = (cell: string): boolean => /\p{L}/u.test(cell);

/** Knows a header further down, as files that were joined have. */
export class LaterHeader {
  private readonly words: Set<string>;
  /** How many of the file's cells the layout has names for. A later header has more than half as many. */
  private readonly width: number;
  private readonly hasLength = new Uint8Array(200);
  private readonly hasInitial = new Uint8Array(128);
  /** No name is longer than this in UTF-8, in capitals or not. */
  private readonly mostBytes: number;

  /** Without `expected`, only the first header's own words count. */
  constructor(
    private readonly plan: FilePlan,
    private readonly expected: Expected | undefined,
  ) {
    this.words = new Set(expected?.headerWords.map((word) => word.toLowerCase()));
    this.width = expected?.knownNames(plan.names) ?? 0;
    for (const word of this.words) this.hasLength[word.length] = 1;
    const names = [...this.words, ...plan.headerNames].map((name) => name.toLowerCase());
    for (const name of names) this.hasInitial[name.charCodeAt(0) | 0x20] = 1;
    const sizes = names.flatMap((name) => [Buffer.byteLength(name), Buffer.byteLength(name.toUpperCase())]);
    this.mostBytes = Math.max(0, ...sizes);
  }

  /** Whether the record names the same columns again. If it names others, the cells below it would be misread. */
  repeats({ cells, line }: Draft): boolean {
    const { expected, plan } = this;
    // Under names such as 1, 2 and 3, the same again are values.
    if (repeatsNames(cells, plan.headerNames)) return cells.some(hasLetters);
    if (!expected || cells.length < 2 || !(this.isWord(cells[0]) || this.isWord(cells[1]))) return false;
    const filled = cells.filter((cell) => !isEmpty(cell));
    const known = expected.knownNames(filled.filter(hasLetters));
    if (known < 2 || known * 2 <= Math.max(filled.length, this.width)) return false;
    if ((expected.fit(cells, plan.names) ?? 0) > 0) return false;
    const { positions } = expected.layout.types[0].dataset;
    const meaning = (name = "") => positions.get(name) ?? (expected.knownNames([name]) > 0 ? nameKey(name) : undefined);
    if (plan.names.every((name, at) => meaning(name) === meaning(cells[at]))) return true;
    // A record may repeat some of the header's words in their places, and leave its other cells empty.
    const isInPlace = cells.every((cell, at) => isEmpty(cell) || meaning(cell) === meaning(plan.names[at]));
    if (isInPlace && cells.length === plan.names.length) return false;
    const text = `This is another header, with other columns than the records above it have: ${listed(filled)}. Send each part as a file of its own.`;
    throw new ImportFailure("LAYOUT_MISMATCH", text, { line });
  }

  isIn(grid: Grid): boolean {
    for (let row = 0, cell = 0; row < grid.length; row++, cell += grid.width) {
      const mayRepeat = this.mayBeName(grid, cell) || (grid.width > 1 && this.mayBeName(grid, cell + 1));
      if (mayRepeat && this.repeats(grid.record(row))) return true;
    }
    return false;
  }

  private mayBeName(grid: Grid, cell: number): boolean {
    const first = grid.bytes[grid.starts[cell]];
    const isTooLong = grid.ends[cell] - grid.starts[cell] > this.mostBytes;
    if (grid.isBare[cell] === 1 && (isTooLong || (first < 0x80 && this.hasInitial[first | 0x20] === 0))) return false;
    const text = grid.cell(cell);
    return this.isWord(text) || (cell % grid.width === 0 && isFirstName(text, this.plan.headerNames[0] ?? ""));
  }

  /** This runs for every record, and rules most out by length. */
  private isWord(cell: string): boolean {
    return this.hasLength[cell.length] === 1 && this.words.has(cell.toLowerCase());
  }
}
