import type { MessageCode, Severity } from "../generated/schema.js";

/** What a message is about. */
export interface Subject {
  file?: string;
  line?: number;
  /** Of a sheet, such as `C7`. */
  cell?: string;
  dataset?: string;
  column?: string;
  value?: string;
}

export interface Message extends Subject {
  severity: Severity;
  code: MessageCode;
  text: string;
}

const MAX_VALUE = 200;

const cut = (text: string, length: number): string => (text.length > length ? `${text.slice(0, length - 1)}…` : text);

/** As much of a cell as a message shows, without what no database takes. */
export const readable = (cell: string): string => cut(cell, MAX_VALUE).toWellFormed().replaceAll("\0", "\uFFFD");

/** Puts the line and column in front of the text. */
export function message(severity: Severity, code: MessageCode, text: string, subject: Subject = {}): Message {
  const { line, dataset, column, value } = subject;
  const place = line === undefined ? "" : `Line ${line}${column === undefined ? "" : `, ${column}`}: `;
  return { severity, code, text: place + text, line, dataset, column, value: value && cut(value, MAX_VALUE) };
}

/** A user's text, short and on one line, for use inside a sentence. */
export function quoted(text: string): string {
  return `'${cut(text, 80).replace(/[\p{Cc}\p{Cs}]/gu, (char) => (/\s/.test(char) ? " " : "\uFFFD"))}'`;
}

export function listed(names: readonly string[], most = 30): string {
  const shown = names.slice(0, most).map(quoted).join(", ");
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}

/** A whole number, as 1,250. `toLocaleString` would cost each command 10 ms at its first use. */
export const figure = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

export const counted = (count: number, noun: string): string => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
