import { isEmpty } from "./record.js";

// Lines that tools write among a table's records.

const RULE = /^[\s:+|]*[-=_─][-=_─+:|\s]*$/;
const ROW_COUNT = /^\s*\(\d+ (rows?( affected)?|row\(s\) affected)\)\s*$/i;

/** A line of dashes. `-,-,-` is none, since a dash or two may stand for a value that is missing. */
export const isRuler = (cells: readonly string[]): boolean =>
  cells.every((cell) => isEmpty(cell) || RULE.test(cell)) &&
  (cells.length === 1 || cells.filter(isEmpty).length * 2 <= cells.length) &&
  cells.some((cell) => /[-=_─]{3}|:-|-:/.test(cell));

/** What a database's terminal prints under a result. */
export const isRowCount = (cells: readonly string[]): boolean =>
  ROW_COUNT.test(cells[0]) && cells.slice(1).every(isEmpty);

/** It is a comment only if it also lacks the table's width. */
export const startsAsComment = (cells: readonly string[]): boolean => cells[0].startsWith("#");

/** `# by hand` is surely a comment, while `#1 Motors` and `#ff0000` may be cells. */
export const isPlainComment = (text: string): boolean => /^#(\s|#|$)/.test(text);
