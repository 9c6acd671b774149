import { codeAt } from "../../values/code-at.js";

const LF = 10;
const CR = 13;
const BACKSLASH = 92;

/** The position after the line end that stands here. */
export const pastLineEnd = (text: string, at: number): number =>
  at + (text.charCodeAt(at) === CR && text.charCodeAt(at + 1) === LF ? 2 : 1);

/** Whether the text up to `end` ends in a backslash that no other escapes. */
export function endsInEscape(text: string, end = text.length): boolean {
  let at = end;
  while (at > 0 && codeAt(text, at - 1) === BACKSLASH) at--;
  return (end - at) % 2 === 1;
}

/** Whether a line feed stands here, after an odd number of backslashes. */
export const isEscaped = (text: string, at: number): boolean => endsInEscape(text, at) && text[at] === "\n";

/** Where the lines end that backslashes join, and how many line feeds lie inside them. */
export function escapedLines(text: string, start: number, textEnd: number): { end: number; breaks: number } {
  let breaks = 0;
  let end = start;
  for (let isAfterEscape = false; end < textEnd; end++) {
    const code = codeAt(text, end);
    if (code === CR || (code === LF && !(isAfterEscape && end + 1 < textEnd))) break;
    if (code === LF) breaks++;
    isAfterEscape = code === BACKSLASH && !isAfterEscape;
  }
  return { end, breaks };
}

/** The position after the last line end that is surely whole: a closing CR may yet get its LF. */
export function lastLineEnd(text: string): number {
  const afterFeed = text.lastIndexOf("\n") + 1;
  return afterFeed + text.slice(afterFeed, -1).lastIndexOf("\r") + 1;
}
