import { giveWay } from "../../concurrency/give-way.js";
import { ImportFailure } from "../../messages/errors.js";
import { message } from "../../messages/message.js";
import type { CsvRecord } from "../record.js";
import { type Candidate, candidatesFor, type Given } from "./candidates.js";
import { DELIMITERS, delimiterName, EVERYDAY_DELIMITERS, type Expectation, RARE_DELIMITERS } from "./delimiter.js";
import type { Framing } from "./framer.js";
import { type Rating, rateSample } from "./rate-sample.js";

export interface Detection extends Given {
  /** The text that `sampleWith` reads. */
  readonly head: string;
  /** The first lines that are not blank. */
  readonly lines: readonly string[];
  readonly delimiter?: string;
  readonly expectation: Expectation;
  sampleWith(framing: Framing): Promise<CsvRecord[]>;
}

type Reading = Candidate & Rating & { readonly sample: CsvRecord[] };

/** From this share of regular records, a table is even. */
const EVEN = 0.8;
/** Scores that are closer than this leave a doubt. */
const CLOSE = 0.03;

/** Reads the start of a file in each way that it might be written, and takes the one that makes the best table. */
export async function detectDialect(detection: Detection): Promise<Candidate & { sample: CsvRecord[] }> {
  const { head, lines, delimiter, expectation } = detection;
  // Those that the text lacks would all read it alike, as one column, so the first stands for them.
  const lacking = DELIMITERS.filter((one) => !head.includes(one)).slice(1);
  const usual = DELIMITERS.filter((one) => !lacking.includes(one));
  const { readings, failure } = await readWith(delimiter === undefined ? usual : [delimiter], detection);
  if (delimiter === undefined) {
    const isEven = readings.some(({ width, evenness }) => width > 1 && evenness >= EVEN);
    const isFrequent = (one: string) => lines.filter((line) => line.includes(one)).length * 3 > lines.length;
    const tried = [...RARE_DELIMITERS, ...(isEven ? [] : EVERYDAY_DELIMITERS)].filter(isFrequent);
    const unusual = (await readWith(tried, detection)).readings;
    const usualNames = Math.max(0, ...readings.map(({ names }) => names));
    readings.push(...unusual.filter((reading) => isPlausible(reading, usualNames, expectation)));
  }
  const [best, ...others] = readings.filter((one) => !cutsValues(one)).sort((a, b) => b.score - a.score);
  if (failure && (!best || best.width < 2)) throw failure;
  if (delimiter !== undefined) return best ?? readings[0];
  const rival = others.find((other) => other.width > 1 && !best.delimiter.includes(other.delimiter));
  if (rival && best.score - rival.score < CLOSE && best.names < 2) {
    const text = `The cells could be separated by ${delimiterName(best.delimiter)} or by ${delimiterName(rival.delimiter)}.`;
    if (best.score === rival.score) throw new ImportFailure("AMBIGUOUS_DELIMITER", `${text} Set the option delimiter.`);
    const advice = "The first was taken. Set the option delimiter to say which it is.";
    if (best.uncut > 0) best.messages.push(message("WARNING", "AMBIGUOUS_DELIMITER", `${text} ${advice}`));
  } else if (EVERYDAY_DELIMITERS.includes(best.delimiter) && best.names < 2 && best.fit < 0.5) {
    const text = `The cells were taken to be separated by ${delimiterName(best.delimiter)}. Set the option delimiter to say whether they are.`;
    best.messages.push(message("WARNING", "DIALECT_GUESSED", text));
  }
  return best;
}

async function readWith(delimiters: readonly string[], detection: Detection) {
  const readings: Reading[] = [];
  let failure: unknown;
  for (const candidate of delimiters.flatMap((one) => candidatesFor(one, detection.lines, detection))) {
    try {
      const sample = await detection.sampleWith(candidate.framing);
      const rating = rateSample(sample, detection.expectation);
      // `||` makes the same table as `|`, without the empty columns.
      const score = rating.score + candidate.bias + (candidate.delimiter.length - 1) * 0.002;
      if (candidate.quote !== "'" || isQuotedThroughout(rating, candidate, detection.lines))
        readings.push({ ...candidate, ...rating, score, sample });
    } catch (error) {
      if (!(error instanceof ImportFailure)) throw error;
      failure ??= error;
    }
    await giveWay();
  }
  return { readings, failure };
}

function isQuotedThroughout({ evenness }: Rating, { delimiter }: Candidate, lines: readonly string[]): boolean {
  const quoted = lines.filter((line) => line.startsWith("'") || line.replaceAll(" '", "'").includes(`${delimiter}'`));
  return evenness >= EVEN / 2 && (quoted.length * 2 >= lines.length || quoted[0] === lines[0] || delimiter === " ");
}

/** Sentences, or numbers such as `1,5` under one name, are a single column. */
function cutsValues({ delimiter, records, names }: Reading): boolean {
  const [first, ...below] = records;
  const split = records.filter(({ cells }) => cells.length > 1);
  if (delimiter !== "," || names > 1 || split.length === 0) return false;
  if (first.cells.length === 1 && below.every(({ cells }) => /^-?\d[\d.]*(,\d+)?$/.test(cells.join()))) return true;
  const later = records.slice(records.indexOf(split[0]));
  const isProse = split.every(({ cells }) => cells.slice(1).every((cell) => /^( \p{L}|\d{3})/u.test(cell)));
  return isProse && split.length < later.length * 0.6;
}

/** A time, an address or a date, in which a colon or a space separates no cells. */
const WHOLE_VALUE =
  /^(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ T])?\d\d?:\d\d[\d:.+Z-]*( [AP]M)?$|^\w+:\/\/\S*$|^[\da-f]{0,4}(:[\da-f]{0,4}){5,7}$|^\d\d? \p{L}+ \d{4}$|^\p{L}+ (\d\d? )?\d{4}$/iu;

function isPlausible(reading: Reading, usualNames: number, expectation: Expectation): boolean {
  const { delimiter, width, evenness, names, records } = reading;
  if (width < 2) return false;
  if (names > Math.max(usualNames, 1) && (evenness >= EVEN || names > 2)) return true;
  if (RARE_DELIMITERS.includes(delimiter)) return evenness >= (width > 2 ? 0.3 : 0.5);
  if (evenness < EVEN) return false;
  const [first, ...below] = records;
  if (usualNames > 0 || (first.cells.length < Math.max(width - 1, 2) && width < 4)) return false;
  if (width === expectation.width) return true;
  if (below.length < 2 || records.every(({ cells }) => WHOLE_VALUE.test(cells.join(delimiter)))) return false;
  const hasNumbers = below[0].cells.some((_, at) =>
    below.every(({ cells }) => /^[-+]?[\d.]|^NA$/.test(cells[at] ?? "0")),
  );
  return hasNumbers || delimiter === "#" || (delimiter === ":" && width > 2);
}
