import { isAscii, isUtf8 } from "node:buffer";
import type { Encoding } from "iconv-lite";
import { giveWay } from "../../concurrency/give-way.js";
import { Spill } from "../../files/spill.js";
import { iconv } from "../../lazy/libraries.js";
import { EncodingEvidence } from "./encoding-evidence.js";
import { decodeUtf8, stringOf, type Text, UNREADABLE, WORD_BYTES, wholeWords } from "./utf8.js";

/** How far past the first accented letter a file must be UTF-8 for the rest to be read as it arrives. */
const TRIAL = 64 * 1024;

const MARKS: [string, string][] = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

/** The encoding that a file's start shows by a byte-order mark, or by the NUL in every other byte of UTF-16. */
export function evidentEncoding(head: Buffer): string | undefined {
  const hex = head.toString("hex", 0, 4);
  const marked = MARKS.find(([mark]) => hex.startsWith(mark));
  if (marked) return marked[1];
  if (!head.includes(0)) return undefined;
  const nuls = [0, 0];
  head.forEach((byte, at) => {
    if (byte === 0 && head[at ^ 1] > 0 && head[at ^ 1] < 0x80) nuls[at % 2]++;
  });
  const [even, odd] = nuls;
  if (Math.max(even, odd) < Math.max(2, head.length / 40) || Math.min(even, odd) * 4 > Math.max(even, odd))
    return undefined;
  const encoding = odd > even ? "utf-16le" : "utf-16be";
  // A stray NUL or two in other text shows the same, but then its line ends and delimiters stand alone.
  const signs = (text: string) => text.split(/[\n\r,;\t|]/).length;
  return signs(iconv().decode(head, encoding)) * 3 > signs(head.toString("latin1")) ? encoding : undefined;
}

/** Turns bytes into text. What cannot be read becomes `UNREADABLE`, never U+FFFD. */
export class Decoder {
  /** A word as it was read, if the encoding had to be guessed. */
  guessedFrom: string | undefined;
  /** Whether all the text so far is sure to be readable, which bytes show far quicker than text does. */
  isClean = true;
  /** Once this is set, clean UTF-8 is passed on as it is. */
  givesBytes = false;

  constructor(
    public encoding: string | undefined,
    private readonly tempDir: string,
  ) {}

  async *decode(bytes: AsyncIterable<Buffer>): AsyncGenerator<Text> {
    let atStart = true;
    for await (const text of this.encoding ? this.as(this.encoding, bytes) : this.detect(bytes)) {
      if (text.length === 0) continue;
      yield atStart ? stringOf(text).replace(/^\uFEFF+/, "") : text;
      atStart = false;
    }
  }

  private async *as(encoding: string, bytes: AsyncIterable<Buffer>): AsyncGenerator<Text> {
    if (encoding === "utf-8") {
      for await (const chunk of wholeWords(bytes)) yield this.utf8(chunk);
      return;
    }
    this.isClean = false;
    const decoder = iconv().getDecoder(encoding as Encoding);
    const isUnicode = /^(utf|ucs)/.test(encoding);
    const mark = (text: string) => (isUnicode ? text : text.replaceAll("\uFFFD", UNREADABLE));
    let length = 0;
    for await (const chunk of bytes) {
      length += chunk.length;
      yield mark(decoder.write(chunk));
    }
    yield mark(decoder.end() ?? "") + (isUnicode && encoding !== "utf-7" && length % 2 === 1 ? UNREADABLE : "");
  }

  private utf8(bytes: Buffer): Text {
    this.isClean &&= !bytes.includes(0) && isUtf8(bytes);
    return this.givesBytes && this.isClean ? bytes : decodeUtf8(bytes);
  }

  /** ASCII reads the same either way, so it passes at once. From the first other byte, all is held until it is clear. */
  private async *detect(bytes: AsyncIterable<Buffer>): AsyncGenerator<Text> {
    const evidence = new EncodingEvidence();
    const held = new Spill(this.tempDir);
    let heldBytes = 0;
    let isSettled = false;
    try {
      for await (let chunk of wholeWords(bytes)) {
        if (isSettled || (heldBytes === 0 && isAscii(chunk))) {
          yield this.utf8(chunk);
          continue;
        }
        if (heldBytes === 0) {
          const first = chunk.findIndex((byte) => byte >= 0x80);
          const wordStart = chunk.subarray(0, first).findLastIndex((byte) => byte < WORD_BYTES) + 1;
          yield this.utf8(chunk.subarray(0, wordStart));
          chunk = chunk.subarray(wordStart);
          heldBytes = wordStart - first;
        }
        let trialEnd = Math.min(Math.max(TRIAL - heldBytes, 0), chunk.length);
        while (trialEnd > 0 && chunk[trialEnd] >= 0x80 && chunk[trialEnd - 1] >= 0x80) trialEnd++;
        evidence.add(chunk.subarray(0, trialEnd));
        isSettled = heldBytes < TRIAL && heldBytes + chunk.length >= TRIAL && evidence.isUtf8;
        evidence.add(chunk.subarray(trialEnd));
        heldBytes += chunk.length;
        await held.add(chunk);
        if (isSettled) yield* this.as("utf-8", held.drain());
        else {
          evidence.sample(chunk);
          // Nothing is given meanwhile, so no later stage lets the event loop turn.
          await giveWay();
        }
      }
      this.encoding = isSettled || evidence.isUtf8 ? "utf-8" : await evidence.codePage();
      if (this.encoding !== "utf-8") this.guessedFrom = iconv().decode(evidence.example, this.encoding as Encoding);
      yield* this.as(this.encoding, held.drain());
    } finally {
      await held.clear();
    }
  }
}
