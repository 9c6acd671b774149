import { isUtf8 } from "node:buffer";
import { eachRun, isUtf8Run } from "./utf8.js";

const SAMPLE_WORDS = 500;
const LONGEST_WORD = 30;

/** Weighs the bytes past ASCII in a file that does not declare its encoding. */
export class EncodingEvidence {
  private valid = 0;
  private invalid = 0;
  private readonly words = new Set<string>();
  /** Words are wanted only once the file has shown something other than UTF-8. */
  private readonly unsampled: Buffer[] = [];

  /** Takes bytes that split no run. */
  add(bytes: Buffer): void {
    const allValid = isUtf8(bytes);
    eachRun(bytes, (start, end) => {
      if (allValid || isUtf8Run(bytes, start, end)) this.valid++;
      else this.invalid++;
    });
  }

  /** Other encodings make valid UTF-8 by chance now and then, but seldom in one run of five. */
  get isUtf8(): boolean {
    return this.valid * 4 >= this.invalid;
  }

  /** Keeps the different words that are not ASCII, which is all that tells one code page from another. */
  sample(bytes: Buffer): void {
    this.unsampled.push(bytes);
    if (this.invalid > 0) for (const held of this.unsampled.splice(0)) this.keepWords(held);
  }

  private keepWords(bytes: Buffer): void {
    if (this.words.size >= SAMPLE_WORDS) return;
    for (const word of bytes.toString("latin1").split(/[^@-{}~\x80-\xff]+/)) {
      if (this.words.size < SAMPLE_WORDS && /[\x80-\xff]/.test(word)) this.words.add(word.slice(0, LONGEST_WORD));
    }
  }

  /** The first word that is not ASCII. */
  get example(): Buffer {
    const [first = ""] = this.words;
    return Buffer.from(first, "latin1");
  }

  async codePage(): Promise<string> {
    const { guessCodePage } = await import("./code-page.js");
    return guessCodePage(Buffer.from([...this.words].join(" "), "latin1"));
  }
}
