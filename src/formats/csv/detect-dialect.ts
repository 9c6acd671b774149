import { giveWayIfDue } from "../../concurrency/give-way.js";
import { ImportFailure } from "../../messages/errors.js";
import { shareOf } from "../../values/share.js";
import type { CsvRecord } from "../record.js";
import { type Candidate, candidatesFor, type Given } from "./candidates.js";
import { DELIMITERS, EVERYDAY_DELIMITERS, type Expectation, RARE_DELIMITERS } from "./delimiter.js";
import { doubtsAbout } from "./dialect-doubts.js";
import type { Framing } from "./framer.js";
import { cutsValues, EVEN, isOutdoneBy, isPlausible, isQuotedThroughout, type Reading } from "./plausible.js";
import { rateSample, type Score, scoreTable } from "./rate-sample.js";

export interface Detection extends Given {
  /** The text that `sampleWith` reads. */
  readonly head: string;
  /** The first lines that are not blank. */
  readonly lines: readonly string[];
  readonly delimiter?: string;
  readonly expectation: Expectation;
  sampleWith(framing: Framing): Promise<CsvRecord[]>;
}

/** Reads the start of a file in each way that it might be written, and takes the one that makes the best table. */
export async function detectDialect(detection: Detection): Promise<Candidate & { sample: CsvRecord[] }> {
  const { lines, delimiter, expectation } = detection;
  const { readings, failure } = await (delimiter === undefined
    ? readUsual(detection)
    : readWith([delimiter], detection));
  if (delimiter === undefined) {
    const isEven = readings.some(({ width, evenness }) => width > 1 && evenness >= EVEN);
    const isFrequent = (one: string, among = lines) =>
      detection.head.includes(one) && shareOf(among, (line) => line.includes(one)) > 1 / 3;
    // Notes may outnumber the lines of a short table.
    const rare = RARE_DELIMITERS.filter((one) => isFrequent(one) || isFrequent(one, lines.slice(0, 8)));
    const tried = [...rare, ...(isEven ? [] : EVERYDAY_DELIMITERS.filter((one) => isFrequent(one)))];
    const unusual = (await readWith(tried, detection)).readings;
    const usualNames = Math.max(0, ...readings.map(({ names }) => names));
    const isMisquoted = readings.every(({ records }) => shareOf(records, ({ flaw }) => flaw === "bad-quote") > 0.5);
    readings.push(...unusual.filter((reading) => isPlausible(reading, usualNames, isMisquoted, expectation)));
  }
  if (readings.length === 1 && readings[0].names > 1 && readings[0].width > 1) return readings[0];
  const [best, ...others] = await ranked(
    readings.filter(
      (one) => !cutsValues(one, expectation) && !readings.some((other) => isOutdoneBy(other, one, lines)),
    ),
    expectation,
  );
  if (failure && (!best || best.width < 2)) throw failure;
  if (delimiter !== undefined) return best ?? readings[0];
  best.messages.push(...doubtsAbout(best, others, readings, expectation));
  return best;
}

async function ranked(readings: readonly Reading[], expectation: Expectation): Promise<(Reading & Score)[]> {
  const scored: (Reading & Score)[] = [];
  for (const reading of readings) {
    const own = scoreTable(reading, expectation);
    // `||` makes the same table as `|`, without the empty columns.
    scored.push({ ...reading, ...own, score: own.score + reading.bias + (reading.delimiter.length - 1) * 0.002 });
    await giveWayIfDue();
  }
  return scored.sort((a, b) => b.score - a.score);
}

/** Those that the text lacks would all read it alike, as one column, which cannot beat a header of known names. */
async function readUsual(detection: Detection) {
  const present = DELIMITERS.filter((one) => detection.head.includes(one));
  const split = await readWith(present, detection);
  if (split.readings.some(({ names }) => names > 1)) return split;
  const whole = await readWith(DELIMITERS.filter((one) => !present.includes(one)).slice(0, 1), detection);
  const rank = ({ delimiter }: Reading) => DELIMITERS.indexOf(delimiter);
  const readings = [...split.readings, ...whole.readings].sort((a, b) => rank(a) - rank(b));
  return { readings, failure: split.failure ?? whole.failure };
}

async function readWith(delimiters: readonly string[], detection: Detection) {
  const readings: Reading[] = [];
  let failure: unknown;
  for (const candidate of delimiters.flatMap((one) => candidatesFor(one, detection.lines, detection))) {
    try {
      const sample = await detection.sampleWith(candidate.framing);
      const rating = rateSample(sample, detection.expectation);
      if (candidate.quote !== "'" || isQuotedThroughout(rating, candidate, detection.lines))
        readings.push({ ...candidate, ...rating, sample });
    } catch (error) {
      if (!(error instanceof ImportFailure)) throw error;
      failure ??= error;
    }
    await giveWayIfDue();
  }
  return { readings, failure };
}
