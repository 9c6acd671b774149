import type { Grid } from "../formats/csv/grid.js";
import { isEmpty } from "../formats/record.js";
import { ImportFailure } from "../messages/errors.js";
import { listed } from "../messages/message.js";
import { nameKey } from "../settings/names.js";
import type { Draft } from "./draft.js";
import type { FilePlan } from "./file-plan.js";
import { isFirstName, repeatsNames } from "./header.js";
import type { Expected } from "./layout.js";

/** Knows a header further down, as files that were joined have. */
export class LaterHeader {
  private readonly words: Set<string>;
  private readonly hasLength = new Uint8Array(200);
  private readonly hasInitial = new Uint8Array(128);

  /** Without `expected`, only the first header's own words count. */
  constructor(
    private readonly plan: FilePlan,
    private readonly expected: Expected | undefined,
  ) {
    this.words = new Set(expected?.headerWords.map((word) => word.toLowerCase()));
    for (const word of this.words) this.hasLength[word.length] = 1;
    for (const word of [...this.words, ...plan.headerNames])
      this.hasInitial[word.toLowerCase().charCodeAt(0) | 0x20] = 1;
  }

  /** Whether the record names the same columns again. If it names others, the cells below it would be misread. */
  repeats({ cells, line }: Draft): boolean {
    const { expected, plan } = this;
    if (repeatsNames(cells, plan.headerNames)) return true;
    if (!expected || cells.length < 2 || !(this.isWord(cells[0]) || this.isWord(cells[1]))) return false;
    const filled = cells.filter((cell) => !isEmpty(cell));
    const known = expected.knownNames(cells);
    if (known < 2 || known * 2 <= filled.length || (expected.fit(cells, plan.names) ?? 0) > 0) return false;
    const { positions } = expected.layout.types[0].dataset;
    const meaning = (name = "") => positions.get(name) ?? (expected.knownNames([name]) > 0 ? nameKey(name) : undefined);
    if (plan.names.every((name, at) => meaning(name) === meaning(cells[at]))) return true;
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
    if (grid.isBare[cell] === 1 && first < 0x80 && this.hasInitial[first | 0x20] === 0) return false;
    const text = grid.cell(cell);
    return this.isWord(text) || (cell % grid.width === 0 && isFirstName(text, this.plan.headerNames[0] ?? ""));
  }

  /** This runs for every record, and rules most out by length. */
  private isWord(cell: string): boolean {
    return this.hasLength[cell.length] === 1 && this.words.has(cell.toLowerCase());
  }
}
