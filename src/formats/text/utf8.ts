import { isAscii, isUtf8, transcode } from "node:buffer";

/** Stands for bytes that could not be read. It is half a surrogate pair, which no valid text can hold. */
export const UNREADABLE = "\uDC80";

/** Calls back for each run of bytes past ASCII. A run is valid UTF-8 as a whole, or is taken for another encoding. */
export function eachRun(bytes: Buffer, visit: (start: number, end: number) => void): void {
  if (isAscii(bytes)) return;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] < 0x80) continue;
    const start = at;
    while (bytes[at] >= 0x80) at++;
    visit(start, at);
  }
}

/** Bytes from here up can be part of a word. Below are digits, most punctuation and line ends. */
export const WORD_BYTES = 0x40;

const LONGEST_WORD = 1024;

/** Where the word that these bytes end in starts. Of a word that is too long to hold back, where its last letter does. */
function lastWordStart(bytes: Buffer): number {
  const { length } = bytes;
  for (let at = length; at > length - LONGEST_WORD; at--) if (at === 0 || bytes[at - 1] < WORD_BYTES) return at;
  let at = length - 1;
  while (at > length - 4 && (bytes[at] & 0xc0) === 0x80) at--;
  return at;
}

/** Moves each cut between chunks back to the start of a word, so that no word, and so no run, is split. */
export async function* wholeWords(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer | undefined;
  for await (const chunk of source) {
    const bytes: Buffer = rest ? Buffer.concat([rest, chunk]) : chunk;
    const end = lastWordStart(bytes);
    rest = end < bytes.length ? bytes.subarray(end) : undefined;
    if (end > 0) yield bytes.subarray(0, end);
  }
  if (rest) yield rest;
}

/** One byte alone never is, and to ask costs far more than to count. */
export const isUtf8Run = (bytes: Buffer, start: number, end: number): boolean =>
  end - start > 1 && isUtf8(bytes.subarray(start, end));

/** Bytes here are valid UTF-8 with no NUL. */
export type Text = string | Buffer;

export const stringOf = (text: Text): string => (typeof text === "string" ? text : decodeUtf8(text));

export function decodeUtf8(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString("latin1");
  if (isUtf8(bytes)) return transcode(bytes, "utf8", "utf16le").toString("utf16le");
  let text = "";
  let from = 0;
  eachRun(bytes, (start, end) => {
    if (isUtf8Run(bytes, start, end)) return;
    text += bytes.toString("utf8", from, start) + bytes.toString("utf8", start, end).replaceAll("\uFFFD", UNREADABLE);
    from = end;
  });
  return text + bytes.toString("utf8", from);
}
