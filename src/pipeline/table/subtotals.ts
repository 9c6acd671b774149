import type { Grid } from "../../formats/csv/grid.js";
import { type CsvRecord, isEmpty } from "../../formats/record.js";
import { kindOf } from "./cell-shape.js";
import { labelOf } from "./footer-judge.js";
import type { Profile } from "./profile.js";
import { Sums } from "./sums.js";
import { mayBeTotalLabel, totalLabel } from "./total-labels.js";

const MOST_LABELS = 6;
/** With this many digits, figures do not add up by chance. */
const TELLING_DIGITS = 3;
/** Under this many records, a table's sample is all of it. */
const WHOLE_SAMPLE = 50;

/** Finds totals that no label in their first cell gives away: `,28,70.25`, `North,,30.75` and `North,Total,30.75`. */
export class Subtotals {
  /** The first columns of words or dates that most records fill. */
  private readonly labels: number[];

  constructor(
    profile: Profile,
    private readonly sums: Sums,
  ) {
    this.labels = Array.from({ length: Math.min(profile.width, MOST_LABELS) }, (_, at) => at).filter((at) => {
      const column = profile.column(at);
      return column.blankShare <= 0.45 && column.isLabels;
    });
  }

  /** Only exact sums can tell, so this costs a large file nothing past its start. */
  mayBeIn(grid: Grid): boolean {
    if (!this.sums.isAdding) return false;
    const { starts, ends, isBare, width, length } = grid;
    const isOdd = (cell: number) =>
      starts[cell] === ends[cell] || ((isBare[cell] === 0 || mayBeTotalLabel(grid, cell)) && isOpen(grid.cell(cell)));
    for (let row = 0; row < length; row++) if (this.labels.some((at) => isOdd(row * width + at))) return true;
    return false;
  }

  judge({ cells, flaw }: CsvRecord): "sure" | "possible" | undefined {
    const { sums } = this;
    if (!sums.isAdding || flaw) return undefined;
    const at = this.labels.find((position) => isOpen(cells[position] ?? ""));
    if (at === undefined) return undefined;
    const { amounts, others } = sums.groupSums(cells, at);
    if (amounts.length === 0 || cells.slice(at + 1).some((cell) => kindOf(cell) === "word")) return undefined;
    const digits = amounts.join("").replace(/[.,]0+\b|\D/g, "").length;
    if (others > 0) return digits >= TELLING_DIGITS ? "possible" : undefined;
    if (digits >= TELLING_DIGITS || sums.hasSubtotals || !isEmpty(cells[at])) return "sure";
    return digits > 1 ? "possible" : undefined;
  }
}

const isOpen = (cell: string): boolean => isEmpty(cell) || totalLabel(cell) !== undefined;

/** The line of a table's first record, if that is called a total and its figures are the sums of those below it. */
export function openingTotal(profile: Profile): number | undefined {
  const [first, ...below] = profile.records;
  const label = first && labelOf(first);
  if (!label || label === "mean") return undefined;
  const next = below.findIndex(labelOf);
  const group = next < 0 ? below : below.slice(0, next);
  if (group.length < 2) return undefined;
  const sums = new Sums(profile);
  for (const { cells } of group) sums.add((at) => cells[at]);
  const evidence = sums.judge(first.cells);
  const towers = label !== "phrase" && group.length >= WHOLE_SAMPLE && sums.towers(first.cells, 1);
  return evidence.sums > evidence.others || towers ? first.line : undefined;
}
