import { quoted } from "../messages/message.js";
import type { ColumnConventions } from "./column-conventions.js";
import { ORDER_WORDS } from "./day.js";

/** Why a column cannot be trusted although its cells were read. It shows only once the whole file has been seen. */
export interface Doubt {
  readonly code: "AMBIGUOUS_DATE" | "AMBIGUOUS_NUMBER";
  readonly text: string;
}

/** Dates lie much closer together if their span is this many times shorter. */
const CLOSER = 4;
const LEAST_SPAN_DAYS = 2 * 365;

/** `peers` are the file's columns of the same kind, dates or numbers. */
export function doubtOf(
  name: string,
  kind: "dateOrder" | "decimalMark",
  column: ColumnConventions,
  peers: readonly ColumnConventions[],
): Doubt | undefined {
  const { file, agrees, readsBothWays, against } = column;
  if (!file.learns) return undefined;
  // One stray cell does not outweigh an option.
  const isContested =
    file.given[kind] === undefined || against.length > 1 || peers.some((peer) => peer.agrees && peer.file === file);
  if (against.length > 0 && !agrees && readsBothWays && isContested)
    return kind === "dateOrder" ? otherOrder(name, column) : otherMark(name, column);
  return kind === "dateOrder" && !file.given.dateOrder ? yearFirst(name, column) : undefined;
}

const advice = (name: string, format: string): string =>
  `Set the option formats to { ${JSON.stringify(name)}: { ${format} } }.`;

function otherOrder(name: string, { file: { dateOrder = "DMY" }, against }: ColumnConventions): Doubt {
  const other = dateOrder === "DMY" ? "MDY" : "DMY";
  const text = `The file's dates are ${ORDER_WORDS[dateOrder]}, but the column ${quoted(name)} has only ${ORDER_WORDS[other]} ones, such as ${quoted(against[0])}, beside some that read both ways. ${advice(name, `dateOrder: ${other}`)}`;
  return { code: "AMBIGUOUS_DATE", text };
}

function otherMark(name: string, { file: { decimalMark }, against }: ColumnConventions): Doubt {
  const other = decimalMark === "." ? "," : ".";
  const text = `The file's decimal mark is '${decimalMark}', but the column ${quoted(name)} shows only '${other}', as in ${quoted(against[0])}, and has numbers that read both ways. ${advice(name, `decimalMark: "${other}"`)}`;
  return { code: "AMBIGUOUS_NUMBER", text };
}

function yearFirst(name: string, { shortDates, file }: ColumnConventions): Doubt | undefined {
  if (!shortDates) return undefined;
  const { asRead, yearFirst } = shortDates;
  if (asRead.days < Math.max(LEAST_SPAN_DAYS, yearFirst.days * CLOSER)) return undefined;
  const text = `The dates of the column ${quoted(name)} run from ${yearFirst.first} to ${yearFirst.last} if the year comes first, and from ${asRead.first} to ${asRead.last} if it comes last. Set the option dateOrder to YMD or ${file.dateOrder ?? "DMY"}.`;
  return { code: "AMBIGUOUS_DATE", text };
}
