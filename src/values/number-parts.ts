import { quoted } from "../messages/message.js";
import { type Currency, currencyOf } from "./currency.js";
import { misfit, type Problem } from "./value.js";

export const NOT_A_NUMBER = misfit("is not a number.");

/** A number taken apart, before anything is known of its decimal mark. */
export interface NumberParts {
  readonly sign: "" | "-";
  /** The digits, with their marks. */
  readonly body: string;
  readonly exponent: string | undefined;
  readonly currency: Currency | undefined;
  /** The mark before a dash that stands for no cents, as in `12,-`. The body is then whole. */
  readonly centsMark: string | undefined;
}

const DASHES = /[\u2010-\u2015\u2212\uFE63\uFF0D]/g;
/** What stands before the digits, the digits with their marks, an exponent, and what stands after. */
const PARTS =
  /^([^\d.,]*(?:(?<=\p{L})\.\s?(?:-(?=\d))?)?)([.,]?\d(?:[\d.,'’\s]*\d)?)([.,]-{0,2})?(?:[eE]([+-]?\d{1,3}))?(\D*)$/u;
/** Accounting formats write zero as a currency and a dash. */
const NIL = /^(?:([^\s\d-]+)\s*-{1,2}|-{1,2}\s*([^\s\d-]+))$/;

export function numberParts(cell: string): NumberParts | Problem {
  if (cell.length > 400) return NOT_A_NUMBER;
  // An exporter puts an apostrophe before a sign, lest a spreadsheet take the cell for a formula.
  const text = cell.replace(DASHES, "-").replace(/^'(?=[+-])/, "");
  const parts = PARTS.exec(text);
  if (!parts) return nil(text);
  const [, before, digits, end = "", exponent, after] = parts;
  const centsMark = end.length > 1 ? end[0] : undefined;
  const body = centsMark ? digits : digits + end;
  if (before === "" && after === "") return { sign: "", body, exponent, currency: undefined, centsMark };

  const around = `${before}0${after}`;
  const words = around.split(/[\s()+\-0]+/).filter(Boolean);
  const currency = words.length === 1 ? currencyOf(words[0]) : undefined;
  if (words.length > 0 && !currency) return withUnit(before, after);
  const signs = around.replace(/[^()+\-0]/g, "");
  const sign = signs === "0" || signs === "+0" ? "" : /^(?:-0|0-|\(0\))$/.test(signs) ? "-" : undefined;
  return sign === undefined ? NOT_A_NUMBER : { sign, body, exponent, currency, centsMark };
}

function nil(text: string): NumberParts | Problem {
  const [, before, after] = NIL.exec(text) ?? [];
  const currency = currencyOf(before ?? after ?? "");
  return currency ? { sign: "", body: "0", exponent: undefined, currency, centsMark: undefined } : NOT_A_NUMBER;
}

function withUnit(before: string, after: string): Problem {
  const bare = (text: string) => text.replace(/^[\s()+-]+|[\s()+-]+$/g, "");
  const unit = [bare(after), /\p{Sc}/u.test(before) ? bare(before) : ""].find((word) => word && !currencyOf(word));
  // A letter that looks like a digit is a slip of the hand.
  if (!unit || /^[OoIl]+$/.test(after) || !/[\p{L}\p{Sc}%‰°]/u.test(unit)) return NOT_A_NUMBER;
  return misfit(`is not a number, since it has the unit ${quoted(unit)}. Write the figure in full, with no unit.`);
}
