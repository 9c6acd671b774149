import { CELL_HEAD, writeVarint } from "./record-encoder.js";

// A table's b-tree: https://www.sqlite.org/fileformat2.html#b_tree_pages

export const PAGE = 32_768;
/** Page 1 holds the schema, and the table's root comes next. */
const ROOT = 2;
const LEAF = 13;
const LEAF_HEADER = 8;
const INTERIOR = 5;
const INTERIOR_HEADER = 12;
const MOST_LOCAL = PAGE - 35;
const LEAST_LOCAL = Math.floor(((PAGE - 12) * 32) / 255) - 23;
/** As many leaves as one root can point to. */
const MOST_LEAVES = Math.floor((PAGE - INTERIOR_HEADER) / 10);

/** Lays encoded records out as a table whose rowids count from 0. It is written a page at a time, the root last. */
export class BatchPages {
  /** The number of the last page. */
  last = ROOT;
  private readonly leaves: { page: number; lastRow: number }[] = [];

  constructor(private readonly write: (page: number, bytes: Buffer) => void) {}

  /** It changes `records`. */
  lay(records: Buffer): void {
    const cells: number[] = [];
    let from = 0;
    let row = 0;
    const endLeaf = (to: number, isLast: boolean): void => {
      const page = isLast && this.leaves.length === 0 ? ROOT : ++this.last;
      this.write(page, treePage(LEAF, LEAF_HEADER, records.subarray(from, to), cells.splice(0)));
      this.leaves.push({ page, lastRow: row - 1 });
    };
    for (let at = 0; at < records.length; ) {
      const size = records.readUInt32BE(at);
      const end = at + CELL_HEAD + size;
      if (cells.length > 0 && LEAF_HEADER + 2 * (cells.length + 1) + end - from > PAGE) {
        endLeaf(at, false);
        from = at;
      }
      writeVarint(records, at, size);
      writeVarint(records, at + 4, row++);
      cells.push(at - from);
      const isLong = size > MOST_LOCAL;
      if (isLong || end === records.length) {
        endLeaf(isLong ? this.overflow(records, at + CELL_HEAD, size) : end, end === records.length);
        from = end;
      }
      at = end;
    }
    if (this.leaves.length > 1) this.writeRoot();
  }

  /** Moves the tail of a long record to pages of its own, and gives where its cell now ends. */
  private overflow(records: Buffer, start: number, size: number): number {
    const fitting = LEAST_LOCAL + ((size - LEAST_LOCAL) % (PAGE - 4));
    const localEnd = start + (fitting <= MOST_LOCAL ? fitting : LEAST_LOCAL);
    const first = this.last + 1;
    for (let at = localEnd, end = start + size; at < end; at += PAGE - 4) {
      const page = ++this.last;
      scratch.writeUInt32BE(at + PAGE - 4 < end ? page + 1 : 0);
      records.copy(scratch, 4, at, Math.min(at + PAGE - 4, end));
      this.write(page, scratch);
    }
    return records.writeUInt32BE(first, localEnd);
  }

  private writeRoot(): void {
    if (this.leaves.length > MOST_LEAVES) throw new RangeError("The batch is too large.");
    const others = this.leaves.slice(0, -1);
    const content = Buffer.alloc(8 * others.length);
    for (const [at, { page, lastRow }] of others.entries()) {
      content.writeUInt32BE(page, 8 * at);
      writeVarint(content, 8 * at + 4, lastRow);
    }
    const root = treePage(
      INTERIOR,
      INTERIOR_HEADER,
      content,
      others.map((_, at) => 8 * at),
    );
    root.writeUInt32BE(this.leaves[others.length].page, 8);
    this.write(ROOT, root);
  }
}

const scratch = Buffer.alloc(PAGE);

/** A page with this content at its end. `cells` are offsets into the content. */
function treePage(kind: number, headerSize: number, content: Buffer, cells: readonly number[]): Buffer {
  const start = PAGE - content.length;
  scratch.fill(0, 0, headerSize);
  scratch[0] = kind;
  scratch.writeUInt16BE(cells.length, 3);
  scratch.writeUInt16BE(start, 5);
  for (let at = 0; at < cells.length; at++) scratch.writeUInt16BE(start + cells[at], headerSize + 2 * at);
  content.copy(scratch, start);
  return scratch;
}
