import { shareOf } from "../values/share.js";
import type { Expectation } from "./csv/delimiter.js";
import { type CsvRecord, gapBetween, isEmpty, isLone } from "./record.js";

/** Fewer notes than this mislead no judgement. */
const LEAST_NOTES = 5;
const LEAST_TABLE = 3;
const MOST_GAPS = 10;

/** Alone, such a word could be a record, but not after a blank line. */
export const headsNotes = (cell: string): boolean =>
  /^\W*((foot|end)?notes?|sources?|legend|anmerkungen|fußnoten|notas|remarques)\W*$|:\s*$/i.test(cell.slice(-100));

/** Unlike a title or a note, it has something past its first cell, or more delimiters, or starts with a figure or a code. */
const isInColumns = ({ cells }: CsvRecord, note: CsvRecord): boolean =>
  cells.length > note.cells.length ||
  (cells.length > 1 && /^\S*\d$/.test(cells[0].slice(0, 40))) ||
  cells.some((cell, at) => at > 0 && !isEmpty(cell));

/**
 * A file's first records, without the notes that follow a short table and may outnumber it. They stand after a blank
 * line, have one cell each, and many are sentences. This is only for judging the table: the notes are still read.
 */
export function withoutNotes(sample: CsvRecord[], expectation: Expectation): CsvRecord[] {
  if (expectation.width === 1 || !sample.slice(-LEAST_NOTES).some(isLone)) return sample;
  const isSentence = ({ cells }: CsvRecord) => cells[0].trim().split(" ", 4).length > 3;
  const startsNotes = (at: number) => {
    const [above, rest] = [sample.slice(0, at), sample.slice(at)];
    // Under a heading of their own, padded notes show by their delimiters that the table has columns, however sparse.
    const isHeaded = rest[0].cells.length > 1 && headsNotes(rest[0].cells[0]) && above.length >= LEAST_TABLE;
    return (
      above.filter((record) => isInColumns(record, rest[0])).length >= (isHeaded ? 1 : LEAST_TABLE) &&
      shareOf(rest, isLone) >= 0.8 &&
      shareOf(rest, isSentence) >= 0.2 &&
      !rest.some(({ cells }) => expectation.knownNames(cells) > 1)
    );
  };
  const followsGap = (at: number) => at > 0 && isLone(sample[at]) && gapBetween(sample[at - 1], sample[at]) > 0;
  const start = [...sample.slice(0, 1 - LEAST_NOTES).keys()].filter(followsGap).slice(0, MOST_GAPS).find(startsNotes);
  return sample.slice(0, start);
}
