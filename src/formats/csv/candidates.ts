import { type Message, message } from "../../messages/message.js";
import type { ParserOptions } from "../../settings/schema.js";
import { shareOf } from "../../values/share.js";
import { isRuler } from "../asides.js";
import { DELIMITERS, delimiterName } from "./delimiter.js";
import type { Framing } from "./framer.js";
import { framingFor } from "./parser-options.js";
import { DumpEscapes, dropOuterPipes, splitAligned, unwrap } from "./refinements.js";

/** One way in which a file might be written. */
export interface Candidate {
  readonly delimiter: string;
  readonly framing: Framing;
  /** Added to its score. What is unusual must read the file better, and not merely as well. */
  readonly bias: number;
  /** The value of the option `quote` that asks for it, if it is not the usual one. */
  readonly quote?: string;
  /** What the import says if it is chosen. It may grow while the file is read. */
  readonly messages: Message[];
}

export interface Given {
  readonly limits: Framing["limits"];
  readonly parser?: ParserOptions;
  readonly quote?: string;
}

/** Stands between the cells of a line that is not to be split. */
const NO_DELIMITER = "\x1e";

/** Text holds these so often that a file which has them between its cells cannot do without quotes. */
const QUOTING_DELIMITERS = [",", ";", " "];

const guessed = (text: string): Message => message("WARNING", "DIALECT_GUESSED", text);

/** The usual way to read a file with this delimiter, and then each other way that its first lines hint at. */
export function candidatesFor(delimiter: string, lines: readonly string[], given: Given): Candidate[] {
  const { limits, parser, quote } = given;
  const usual: Candidate = { delimiter, framing: framingFor(delimiter, limits, parser, quote), bias: 0, messages: [] };
  if (parser) return [usual];
  const spaced = delimiter === " " ? [aligned(usual, lines)] : [];
  if (quote !== undefined || !lines.some((line) => line.includes(delimiter))) return [usual, ...spaced];
  const isPlain = QUOTING_DELIMITERS.includes(delimiter) && !lines.some((line) => line.includes("'"));
  const cells = isPlain
    ? []
    : lines.flatMap((line) => line.split(delimiter, limits.columns).map((cell) => cell.trim()));
  const others = [singleQuoted(usual, cells), unquoted(usual, cells), markdown(usual, lines), wrapped(usual, lines)];
  if (delimiter === "\t" && quotedCount(cells, '"') === 0) return [dump(usual, cells), ...others.flat()];
  return [usual, ...spaced, ...others.flat()];
}

const quotedCount = (cells: readonly string[], quote: string): number =>
  Math.min(
    cells.filter((cell) => cell.startsWith(quote)).length,
    cells.filter((cell) => cell.length > 1 && cell.endsWith(quote)).length,
  );

/** Two spaces may enclose an empty cell, but not if they stand between all cells. */
function aligned(usual: Candidate, lines: readonly string[]): Candidate {
  const isPadded = lines.every((line) => line.startsWith(" ")) || !lines.some((line) => /\S \S/.test(line));
  return {
    ...usual,
    framing: { ...usual.framing, refine: splitAligned(usual.framing.dialect) },
    bias: isPadded && lines.some((line) => line.includes("  ")) ? 0.02 : -0.06,
  };
}

/** An apostrophe is common in text, so most lines must have a cell between two of them. */
function singleQuoted({ delimiter, framing }: Candidate, cells: readonly string[]): Candidate[] {
  const count = quotedCount(cells, "'");
  const opened = cells.filter((cell) => cell.startsWith("'")).length;
  if (count < 2 || count < opened * 0.9 || count <= quotedCount(cells, '"')) return [];
  const text = `Cells were taken to be in single quotes. Set the option quote to ' if they are, or to " if they are not.`;
  const own = framingFor(delimiter, framing.limits, undefined, "'");
  return [{ delimiter, framing: own, bias: 0.02, quote: "'", messages: [guessed(text)] }];
}

/** Files with tabs or pipes often quote nothing, and then a quote is a character like any other. */
function unquoted({ delimiter, framing }: Candidate, cells: readonly string[]): Candidate[] {
  if (QUOTING_DELIMITERS.includes(delimiter)) return [];
  const holding = cells.filter((cell) => cell.includes('"') && !cell.startsWith('="'));
  const isLoose = (cell: string) => !cell.startsWith('"') || /^"[^"]*"[^"]/.test(cell);
  if (holding.filter(isLoose).length * 2 <= Math.max(holding.length, 2)) return [];
  const text = `Quotes were read as ordinary text, since they do not enclose cells. Set the option quote to none if that is right, or to " if it is not.`;
  const own = framingFor(delimiter, framing.limits, undefined, "none");
  return [{ delimiter, framing: own, bias: 0, quote: "none", messages: [guessed(text)] }];
}

/** A dump shows itself by its first `\N`, wherever that stands. */
function dump(usual: Candidate, cells: readonly string[]): Candidate {
  const text = String.raw`The file was read as a database's dump, in which \N is null, and \t, \n and \\ are escapes. The option quote turns that off.`;
  const messages: Message[] = [];
  const escapes = new DumpEscapes(() => messages.push(message("INFO", "DIALECT_GUESSED", text)));
  const isEvident = escapes.wakesAt(cells);
  const { limits } = usual.framing;
  const framing = isEvident ? framingFor("\t", limits, undefined, "none") : usual.framing;
  return {
    ...usual,
    framing: {
      ...framing,
      refine: escapes.refine,
      needsRefining: escapes.bearOn,
      escapesLineEnds: () => escapes.isAwake,
    },
    bias: isEvident ? 0.01 : 0,
    messages,
  };
}

function markdown({ delimiter, framing }: Candidate, lines: readonly string[]): Candidate[] {
  const rows = lines.map((line) => line.trim()).filter((line) => line.includes("|") && !isRuler([line]));
  if (delimiter !== "|" || rows.length === 0 || !rows.every((line) => line.startsWith("|") && line.endsWith("|")))
    return [];
  const own = { ...framingFor("|", framing.limits, undefined, "none"), refine: dropOuterPipes };
  const text = "The pipe at each end of a line was taken for the table's frame. The option quote turns that off.";
  return [{ delimiter, framing: own, bias: 0.02, messages: [message("INFO", "DIALECT_GUESSED", text)] }];
}

/** A spreadsheet that expects another delimiter takes each line for a cell, and saves it quoted or padded. */
function wrapped({ delimiter, framing }: Candidate, lines: readonly string[]): Candidate[] {
  if (!DELIMITERS.includes(delimiter)) return [];
  const candidate = (outer: string, bias: number, how: string): Candidate => ({
    delimiter,
    framing: { ...framingFor(outer, framing.limits), refine: unwrap(outer, framing) },
    bias,
    messages: [
      guessed(
        `Lines were unwrapped, since they ${how}, as after a trip through a spreadsheet. If that is wrong, set the option quote to ".`,
      ),
    ],
  });
  const isPadded = (outer: string) => lines[0].endsWith(outer) && shareOf(lines, (line) => line.endsWith(outer)) > 0.7;
  const padding = [";", ","].find((outer) => outer !== delimiter && isPadded(outer));
  if (padding) return [candidate(padding, -0.001, `end in ${delimiterName(padding)}`)];
  const isQuoted = (line: string) =>
    line.startsWith('"') && line.endsWith('"') && !line.slice(1, -1).replaceAll('""', "").includes('"');
  // In a column of names such as "Smith, Ann", the first line has no delimiter, or a space follows each.
  const isTable = (line: string) => line.replaceAll(`${delimiter} `, "").includes(delimiter);
  const isWrapped = isTable(lines[0]) && lines.some((line) => isQuoted(line) && isTable(line));
  return isWrapped ? [candidate(NO_DELIMITER, -0.1, "are in quotes as a whole")] : [];
}
