import { isEmpty } from "../../formats/record.js";
import { type Draft, note } from "../draft.js";
import type { Profile } from "./profile.js";

const LEAST_RECORDS = 5;
const MOST_GAPS = 8;
const MOST_CELLS = 200;

/**
 * A record with one cell too many, the last of which is empty, is stored. If a delimiter came twice further left, its
 * cells would land in the wrong columns. This takes that one out, where only that makes every cell like its column.
 */
export function dropDoubledDelimiter(record: Draft, profile: Profile): void {
  const { cells } = record;
  const { width, records } = profile;
  if (cells.length !== width + 1 || !isEmpty(cells[width]) || records.length < LEAST_RECORDS || width > MOST_CELLS)
    return;
  const isAlike = (own: readonly string[]) => own.every((cell, at) => profile.column(at).likeness(cell) >= 0.5);
  const gaps = cells.flatMap((cell, at) => (cell === "" && at < width && cells[at - 1] !== "" ? [at] : []));
  if (gaps.length === 0 || gaps.length > MOST_GAPS || isAlike(cells.slice(0, width))) return;
  const [gap, ...others] = gaps.filter((at) => isAlike(cells.toSpliced(at, 1)));
  if (gap === undefined || others.length > 0) return;
  record.cells = cells.toSpliced(gap, 1);
  const text = `The record has a delimiter too many, at cell ${gap + 1}. It was left out, which puts the other cells under their columns.`;
  note(record, "WARNING", "TOO_MANY_CELLS", text);
}
