import { shareOf } from "../values/share.js";
import type { Expectation } from "./csv/delimiter.js";
import { type CsvRecord, filledCells, gapBetween } from "./record.js";

/** Fewer notes than this mislead no judgement. */
const LEAST_NOTES = 5;
const LEAST_TABLE = 3;

/**
 * A file's first records, without the notes that follow a short table and may outnumber it. They stand after a blank
 * line, have one cell each, and many are sentences. This is only for judging the table: the notes are still read.
 */
export function withoutNotes(sample: CsvRecord[], expectation: Expectation): CsvRecord[] {
  const isLone = (record: CsvRecord) => filledCells(record).length === 1;
  if (expectation.width === 1 || !sample.slice(-LEAST_NOTES).some(isLone)) return sample;
  const lone = sample.map(isLone);
  const isNotesFrom = (at: number) =>
    lone[at] &&
    gapBetween(sample[at - 1], sample[at]) > 0 &&
    shareOf(lone.slice(at), Boolean) >= 0.8 &&
    lone.slice(0, at).filter((one) => !one).length >= LEAST_TABLE &&
    shareOf(sample.slice(at), ({ cells }) => cells[0].trim().split(" ", 4).length > 3) >= 0.2 &&
    !sample.slice(at).some(({ cells }) => expectation.knownNames(cells) > 1);
  for (let at = LEAST_TABLE; at <= sample.length - LEAST_NOTES; at++) if (isNotesFrom(at)) return sample.slice(0, at);
  return sample;
}
