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

/** Moves each cut between chunks back to the start of a word, so that no word, and so no run, is split. */
export async function* wholeWords(source: AsyncIterable<Buffer>, longest: number): AsyncGenerator<Buffer> {
  let rest: Buffer | undefined;
  for await (const chunk of source) {
    const bytes: Buffer = rest ? Buffer.concat([rest, chunk]) : chunk;
    let end = bytes.length;
    while (end > 0 && bytes[end - 1] >= WORD_BYTES) end--;
    if (bytes.length - end > longest) end = bytes.length;
    rest = end < bytes.length ? bytes.subarray(end) : undefined;
    if (end > 0) yield bytes.subarray(0, end);
  }
  if (rest) yield rest;
}

/** Bytes here are valid UTF-8 with no NUL. */
export type Text = string | Buffer;

export const stringOf = (text: Text): string => (typeof text === "string" ? text : decodeUtf8(text));

export function decodeUtf8(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString("latin1");
  if (isUtf8(bytes)) return transcode(bytes, "utf8", "utf16le").toString("utf16le");
  let text = "";
  let from = 0;
  eachRun(bytes, (start, end) => {
    if (isUtf8(bytes.subarray(start, end))) return;
    text += bytes.toString("utf8", from, start) + bytes.toString("utf8", start, end).replaceAll("\uFFFD", UNREADABLE);
    from = end;
  });
  return text + bytes.toString("utf8", from);
}
