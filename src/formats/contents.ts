import { constants, gunzipSync } from "node:zlib";
import { headOf, Lookahead } from "../files/streams.js";
import type { Message } from "../messages/message.js";
import type { Expectation } from "./csv/delimiter.js";
import type { CsvOptions } from "./csv/open-csv.js";
import { isZip, kindOfPackage, notCsv } from "./file-kind.js";
import { unpack } from "./gzip.js";
import type { Workbook } from "./xlsx/workbook.js";

/** What `openRecords` reads: the bytes of a CSV file, or a workbook. */
export type Content = AsyncIterable<Buffer> | Workbook;

/** One table of a file. It is good until the next is asked for. */
export interface Part {
  /** Its name in the zip file, if it came in one. */
  readonly member?: string;
  readonly content: Content;
  /** The visible sheets, if it is a workbook. */
  readonly sheets?: readonly string[];
  /** What there is to say of the zip file as a whole. */
  readonly messages: readonly Message[];
}

/** Enough of a gzip file to see how its data begins. */
export const PACKED_HEAD = 1024;

/** Whether these first bytes are those of a zip file or a workbook, gzipped or not. */
export function startsZip(head: Buffer): boolean {
  if (head[0] !== 0x1f || head[1] !== 0x8b) return isZip(head);
  try {
    return isZip(gunzipSync(head.subarray(0, PACKED_HEAD), { finishFlush: constants.Z_SYNC_FLUSH }));
  } catch {
    // Whoever unpacks it says what is wrong.
    return false;
  }
}

/**
 * The tables in a file, which its bytes tell and not its name: the file itself, or the members of a zip file. A zip
 * file or a workbook must come whole, even if `partial` is set. That then only says that the start of it will do.
 */
export async function* contentsOf(
  source: AsyncIterable<Buffer>,
  options: CsvOptions & { readonly signal?: AbortSignal },
  expectation: Expectation,
): AsyncGenerator<Part> {
  const bytes = new Lookahead(source);
  try {
    if (!startsZip(await headOf(bytes, PACKED_HEAD))) return yield { content: bytes, messages: [] };
    const { Archive } = await import("./zip/archive.js");
    const archive = await Archive.open(unpack(bytes, options.limits.fileSize, false), options);
    try {
      const kind = kindOfPackage(archive.members.map(({ name }) => name));
      if (kind === "workbook") {
        const { Workbook } = await import("./xlsx/workbook.js");
        const workbook = await Workbook.open(archive, options);
        yield { content: workbook, sheets: workbook.visibleSheets, messages: [] };
      } else if (kind.is === "archive") {
        const { membersOf } = await import("./zip/members.js");
        yield* membersOf(archive, options, expectation);
      } else throw notCsv(kind);
    } finally {
      await archive.close();
    }
  } finally {
    // Not awaited: a stalled sender would hold this up.
    bytes.close().catch(() => {});
  }
}
