import { ImportFailure } from "../../messages/errors.js";
import { type Message, message } from "../../messages/message.js";
import { delimiterName, EVERYDAY_DELIMITERS, type Expectation } from "./delimiter.js";
import { mayBePairs, type Reading } from "./plausible.js";
import type { Score } from "./rate-sample.js";

type Scored = Reading & Score;

/** Scores that are closer than this leave a doubt. */
const CLOSE = 0.03;

/** What to say of the reading that won, beside the `others` that were ranked and `all` that were tried. A tie throws. */
export function doubtsAbout(
  best: Scored,
  others: readonly Scored[],
  all: readonly Reading[],
  expectation: Expectation,
): Message[] {
  if (best.names > 1) return [];
  if (expectation.width === undefined && all.some((one) => mayBePairs(one, expectation))) {
    const text = `The commas could be within the numbers of one column, or between two columns under a title. The ${best.width > 1 ? "second" : "first"} was taken. Set the option delimiter to ';' for one column, or to ',' for two.`;
    return [message("WARNING", "AMBIGUOUS_DELIMITER", text)];
  }
  // `a||b` may have an empty column, but a wider table hardly has one between each two.
  const rival = others.find(
    ({ width, delimiter }) =>
      width > 1 && delimiter !== best.delimiter && (best.width === 2 || !best.delimiter.includes(delimiter)),
  );
  if (rival && (best.score - rival.score < CLOSE || (expectation.width === undefined && isOwnTabbing(rival, best)))) {
    const text = `The cells could be separated by ${delimiterName(best.delimiter)} or by ${delimiterName(rival.delimiter)}.`;
    if (best.score === rival.score) throw new ImportFailure("AMBIGUOUS_DELIMITER", `${text} Set the option delimiter.`);
    const advice = "The first was taken. Set the option delimiter to say which it is.";
    const isOpen = best.uncut > 0 || best.delimiter.includes(rival.delimiter);
    return isOpen ? [message("WARNING", "AMBIGUOUS_DELIMITER", `${text} ${advice}`)] : [];
  }
  if (!EVERYDAY_DELIMITERS.includes(best.delimiter) || best.fit >= 0.5) return [];
  const text = `The cells were taken to be separated by ${delimiterName(best.delimiter)}. Set the option delimiter to say whether they are.`;
  return [message("WARNING", "DIALECT_GUESSED", text)];
}

/** As many tabs in every record are seldom text, unless one pads each cell. */
const isOwnTabbing = ({ delimiter, evenness, width }: Reading, best: Reading): boolean =>
  delimiter === "\t" && evenness >= best.evenness && width < best.width;
