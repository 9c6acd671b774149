import { isUtf8 } from "node:buffer";
import { eachRun } from "./utf8.js";

const WESTERN = new Set(["windows-1252", "ISO-8859-1"]);
/** chardet names these for short western words too often. */
const NOISE = /^(windows-125[78]|UTF|ASCII|ISO-2022)/;
const SUPERSETS: Record<string, string> = { "ISO-8859-9": "windows-1254", "EUC-KR": "cp949" };
const ENOUGH_BYTES = 12;
const SAMPLE_WORDS = 2000;

/** Weighs the bytes past ASCII in a file that does not declare its encoding. */
export class EncodingEvidence {
  private valid = 0;
  private invalid = 0;
  private readonly words = new Set<string>();

  /** Takes bytes that split no run. */
  add(bytes: Buffer): void {
    const allValid = isUtf8(bytes);
    eachRun(bytes, (start, end) => {
      if (allValid || isUtf8(bytes.subarray(start, end))) this.valid++;
      else this.invalid++;
    });
  }

  /** Other encodings make valid UTF-8 by chance now and then, but seldom in one run of five. */
  get isUtf8(): boolean {
    return this.valid * 4 >= this.invalid;
  }

  /** Keeps the different words that are not ASCII, which is all that tells one code page from another. */
  sample(bytes: Buffer): void {
    if (this.words.size >= SAMPLE_WORDS) return;
    for (const word of bytes.toString("latin1").split(/[^@-{}~\x80-\xff]+/)) {
      if (this.words.size < SAMPLE_WORDS && /[\x80-\xff]/.test(word)) this.words.add(word.slice(0, 60));
    }
  }

  /** The first word that is not ASCII. */
  get example(): Buffer {
    const [first = ""] = this.words;
    return Buffer.from(first, "latin1");
  }

  async codePage(): Promise<string> {
    const sample = Buffer.from([...this.words].join(" "), "latin1");
    if (sample.filter((byte) => byte >= 0x80).length < ENOUGH_BYTES) return "windows-1252";
    const { analyse } = await import("chardet");
    const matches = analyse(sample).filter(({ name }) => !NOISE.test(name));
    const western = matches.find(({ name }) => WESTERN.has(name))?.confidence ?? 0;
    const [best] = matches;
    const isClear = best !== undefined && best.confidence >= western * 1.5 + 11;
    return isClear ? (SUPERSETS[best.name] ?? best.name).toLowerCase() : "windows-1252";
  }
}
