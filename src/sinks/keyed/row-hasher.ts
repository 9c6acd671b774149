import { type Cipher, createCipheriv, createHash, createHmac } from "node:crypto";
import { free } from "../../concurrency/free.js";
import type { Grid } from "../../formats/csv/grid.js";
import type { Column, Dataset } from "../../settings/settings.js";
import { codeAt } from "../../values/code-at.js";
import { TYPES } from "../../values/column-types.js";
import type { Carried } from "../../values/value.js";

// The hash is a protected counter sum (the XOR MAC of Bellare, Guérin and Rogaway). Each value is cut into pieces of 12
// bytes, each piece is labelled with its column and place to make a block of 16, the blocks are encrypted with AES, and
// the results are XORed. Different rows have different sets of blocks, so for anyone who lacks the database's secret
// they collide with a chance of about 2^-128. A whole batch is one call into OpenSSL, where SHA-256 would be two a row.

/** Stored digests are thrown away when this changes. */
export const HASH_VERSION = 1;
/** A row's hashes, in 32-bit words: four of its key, and four of its other values. */
export const HASH_WORDS = 8;

const PIECE = 12;
/** Longer text stands in as its SHA-256. A label holds the column, one of the flags below, and the bytes that are left. */
const LONGEST = 0xfff;
const IS_SHA = 0x1000;
const IS_BIGINT = 0x2000;
/** Up to here, copying ASCII in a loop is quicker than a call into Node.js. */
const SHORT_TEXT = 24;

/** For each size of a piece, three words that keep just so many bytes. Tests of the size would often be mispredicted. */
const MASKS = Int32Array.from({ length: 3 * (PIECE + 1) }, (_, at) => {
  const bytes = Math.floor(at / 3) - 4 * (at % 3);
  return 256 ** Math.min(Math.max(bytes, 0), 4) - 1;
});

const scratch = Buffer.alloc(3 * LONGEST + PIECE);
const scratchView = new DataView(scratch.buffer, scratch.byteOffset);

export const isNumeric = ({ type }: Column): boolean => ["integer", "float", "flag"].includes(TYPES[type].encoding);

/** Hashes the rows of one dataset by their values, however those were spelled. Add some, and then `take` their hashes. */
export class RowHasher {
  count = 0;
  private readonly cipher: Cipher;
  private readonly key: readonly number[];
  private readonly others: readonly number[];
  private readonly isNumeric: readonly boolean[];
  private blocks = new Int32Array(1024);
  private used = 0;
  /** For each row, where the blocks of its key end, and then those of its other values. */
  private readonly ends: number[] = [];

  constructor(secret: string, { key, columns }: Dataset) {
    const cipherKey = createHmac("sha256", secret).update("row digests").digest().subarray(0, 16);
    this.cipher = createCipheriv("aes-128-ecb", cipherKey, null).setAutoPadding(false);
    this.key = key;
    this.others = [...columns.keys()].filter((position) => !key.includes(position));
    this.isNumeric = columns.map(isNumeric);
  }

  /** Adds the row whose values begin at `from`. With a grid, a number in a text or date column stands for that cell. */
  addRow(values: readonly Carried[], from = 0, grid?: Grid): void {
    const { key, others, ends } = this;
    for (let at = 0; at < key.length; at++) this.value(key[at], values[from + key[at]], grid);
    ends[2 * this.count] = this.used;
    for (let at = 0; at < others.length; at++) this.value(others[at], values[from + others[at]], grid);
    ends[2 * this.count++ + 1] = this.used;
  }

  /** Adds the rows of a batch, each of which is its line and then its values. */
  addRows(values: readonly Carried[], width: number, grid: Grid): void {
    for (let from = 1; from < values.length; from += width) this.addRow(values, from, grid);
  }

  /** Adds a row that has only its key. */
  addKey(values: readonly Carried[]): void {
    const { key, ends } = this;
    for (let at = 0; at < key.length; at++) this.value(key[at], values[at], undefined);
    ends[2 * this.count] = this.used;
    ends[2 * this.count++ + 1] = this.used;
  }

  /** The hashes of what was added since the last call, `HASH_WORDS` for each. */
  take(): Int32Array {
    const hashes = new Int32Array(this.count * HASH_WORDS);
    const { buffer, byteOffset } = this.cipher.update(new Uint8Array(this.blocks.buffer, 0, this.used * 4));
    const words = new Int32Array(buffer, byteOffset, this.used);
    const { ends } = this;
    for (let part = 0, at = 0; part < 2 * this.count; part++) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (const end = ends[part]; at < end; at += 4) {
        a ^= words[at];
        b ^= words[at + 1];
        c ^= words[at + 2];
        d ^= words[at + 3];
      }
      hashes[4 * part] = a;
      hashes[4 * part + 1] = b;
      hashes[4 * part + 2] = c;
      hashes[4 * part + 3] = d;
    }
    free(words);
    this.count = 0;
    this.used = 0;
    return hashes;
  }

  /** A null has no block. */
  private value(position: number, value: Carried, grid: Grid | undefined): void {
    const label = position << 16;
    if (typeof value === "number") {
      if (grid && !this.isNumeric[position]) this.text(label, grid.view, grid.starts[value], grid.ends[value]);
      else {
        // Adding 0 turns -0 into 0.
        scratchView.setFloat64(0, value + 0, true);
        this.pieces(label, scratchView, 0, 8);
      }
    } else if (typeof value === "string") this.string(label, value);
    else if (typeof value === "bigint") {
      scratchView.setBigInt64(0, value, true);
      this.pieces(label | IS_BIGINT, scratchView, 0, 8);
    }
  }

  private string(label: number, text: string): void {
    const { length } = text;
    if (length > LONGEST) return void this.long(label, text);
    let size = 0;
    if (length <= SHORT_TEXT)
      for (; size < length && codeAt(text, size) < 0x80; size++) scratch[size] = codeAt(text, size);
    this.text(label, scratchView, 0, size === length ? size : scratch.write(text));
  }

  private text(label: number, view: DataView, start: number, end: number): void {
    if (end - start <= LONGEST) this.pieces(label, view, start, end);
    else this.long(label, new Uint8Array(view.buffer, view.byteOffset + start, end - start));
  }

  private long(label: number, text: string | Uint8Array): void {
    this.pieces(label | IS_SHA, scratchView, 0, createHash("sha256").update(text).digest().copy(scratch));
  }

  private pieces(label: number, view: DataView, start: number, end: number): void {
    if (this.used + end - start + 4 > this.blocks.length) this.grow(end - start + 4);
    const { blocks } = this;
    let { used } = this;
    let at = start;
    do {
      const left = end - at;
      const mask = 3 * Math.min(left, PIECE);
      blocks[used] = label | left;
      blocks[used + 1] = view.getInt32(at, true) & MASKS[mask];
      blocks[used + 2] = view.getInt32(at + 4, true) & MASKS[mask + 1];
      blocks[used + 3] = view.getInt32(at + 8, true) & MASKS[mask + 2];
      used += 4;
      at += PIECE;
    } while (at < end);
    this.used = used;
  }

  private grow(words: number): void {
    const blocks = new Int32Array(2 * (this.used + words));
    blocks.set(this.blocks);
    this.blocks = blocks;
  }
}
