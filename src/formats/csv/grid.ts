import type { CsvRecord } from "../record.js";

const LF = 10;
const CR = 13;
const CTRL_Z = 26;
const QUOTE = 34;
const EACH_BYTE = 0x01010101;
const PAST_QUOTES = (QUOTE + 1) * EACH_BYTE;
const TOP_BITS = (0x80 * EACH_BYTE) | 0;
/** A cell may be read three words at a time, and so this far past its end. */
export const SLACK = 12;

/** 1 for each byte that begins only characters which `trim` keeps. */
const SOLID = new Uint8Array(256).fill(1, 33);
for (const lead of [0xc2, 0xe1, 0xe2, 0xe3, 0xef]) SOLID[lead] = 0;

/**
 * A stretch of regular records in UTF-8: each is one line of `width` cells, with nothing odd about its quotes. Cells
 * are numbered across the stretch, and are only places in the bytes until one is asked for. The next `cut` overwrites it.
 */
export class Grid {
  bytes = Buffer.alloc(0);
  view = new DataView(this.bytes.buffer);
  /** For each cell, where it starts and ends, inside any quotes. */
  starts = new Int32Array(0);
  ends = new Int32Array(0);
  /** 1 for each cell that surely is its bytes as they stand: not empty, with no quote in it and no space around it. */
  isBare = new Uint8Array(0);
  firstLine = 0;
  /** How many records it has. */
  length = 0;
  /** The text after its last record. */
  rest = "";
  /** A character for each byte. A slice of this is several times as quick as decoding a cell. */
  latin1 = "";
  /** 1 for each byte that ends an unquoted cell. */
  private readonly stops = new Uint8Array(256);

  constructor(
    readonly width: number,
    private readonly delimiter: number,
    private readonly recordSize: number,
  ) {
    for (const byte of [delimiter, QUOTE, LF, CR]) this.stops[byte] = 1;
  }

  /** Reads `start` and `more` up to their last line feed, or the one before. Returns false unless all the records are regular. */
  cut(start: string, more: Buffer, firstLine: number, leavesLast = false): boolean {
    const size = this.hold(start, more);
    const { bytes, width } = this;
    let stop = bytes.subarray(0, size).lastIndexOf(LF) + 1;
    let records = 0;
    let lastStart = 0;
    for (let at = 0; at < stop; records++) {
      lastStart = at;
      const next = this.cutLine(at, records * width);
      if (next < 0 || next - at > this.recordSize) return false;
      at = next;
    }
    if (leavesLast) [stop, records] = [lastStart, records - 1];
    this.firstLine = firstLine;
    this.length = records;
    this.rest = bytes.toString("utf8", stop, size);
    this.latin1 = bytes.toString("latin1", 0, stop);
    return records > 0;
  }

  cell(index: number): string {
    const { bytes } = this;
    const start = this.starts[index];
    const end = this.ends[index];
    let at = start;
    while (at < end && bytes[at] < 0x80) at++;
    const text = at === end ? this.latin1.slice(start, end) : bytes.toString("utf8", start, end);
    return this.isBare[index] === 1 || !text.includes('"') ? text : text.replaceAll('""', '"');
  }

  record(row: number): CsvRecord {
    const cells = Array.from({ length: this.width }, (_, at) => this.cell(row * this.width + at));
    return { line: this.firstLine + row, cells, flaw: undefined };
  }

  private hold(start: string, more: Buffer): number {
    const size = Buffer.byteLength(start) + more.length;
    if (size + SLACK > this.bytes.length) {
      const room = Math.ceil(size * 1.25) + SLACK;
      this.bytes = Buffer.allocUnsafeSlow(room);
      this.view = new DataView(this.bytes.buffer);
      this.starts = new Int32Array(room);
      this.ends = new Int32Array(room);
      this.isBare = new Uint8Array(room);
    }
    more.copy(this.bytes, this.bytes.write(start));
    return size;
  }

  /** Gives where the next line starts, or -1. A record with no bare cell may be blank, which is for the framer to say. */
  private cutLine(start: number, firstCell: number): number {
    const { bytes, view, starts, ends, isBare, delimiter, stops } = this;
    const delimiters = Math.imul(delimiter, EACH_BYTE);
    const lastCell = firstCell + this.width - 1;
    if (bytes[start] === CTRL_Z) return -1;
    let anyBare = 0;
    for (let at = start, cell = firstCell; ; at++, cell++) {
      let from = at;
      let to: number;
      let bare = 1;
      let byte = bytes[at];
      if (byte === QUOTE) {
        for (from = ++at; ; at += 2, bare = 0) {
          for (byte = bytes[at]; byte > QUOTE || !endsText(byte); ) byte = bytes[++at];
          if (byte !== QUOTE) return -1;
          if (bytes[at + 1] !== QUOTE) break;
        }
        to = at++;
        byte = bytes[at];
      } else {
        for (; ; at++) {
          at = nextLowOr(delimiters, view, at);
          byte = bytes[at];
          if (stops[byte] === 1) break;
        }
        to = at;
      }
      bare &= to > from ? SOLID[bytes[from]] & SOLID[leadBefore(bytes, to)] : 0;
      starts[cell] = from;
      ends[cell] = to;
      isBare[cell] = bare;
      anyBare |= bare;
      if (cell === lastCell) {
        if (byte === CR) byte = bytes[++at];
        return anyBare === 1 && byte === LF ? at + 1 : -1;
      }
      if (byte !== delimiter) return -1;
    }
  }
}

/**
 * The next place of a byte up to the quote, or of the one that `sought` holds four times. It tests four bytes at once:
 * subtracting borrows from the top bit of a byte that is too small.
 */
function nextLowOr(sought: number, view: DataView, from: number): number {
  for (let at = from; ; at += 4) {
    const word = view.getInt32(at, true);
    const apart = word ^ sought;
    const found = (((word - PAST_QUOTES) & ~word) | ((apart - EACH_BYTE) & ~apart)) & TOP_BITS;
    if (found !== 0) return at + ((31 - Math.clz32(found & (0 - found))) >> 3);
  }
}

const endsText = (byte: number): boolean => byte === QUOTE || byte === LF || byte === CR;

/** The first byte of the character that ends at `end`. */
function leadBefore(bytes: Buffer, end: number): number {
  let at = end - 1;
  while ((bytes[at] & 0xc0) === 0x80) at--;
  return bytes[at];
}
