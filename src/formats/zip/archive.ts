import { pipeline, Readable } from "node:stream";
import { crc32, createInflateRaw } from "node:zlib";
import { Entry, fromFdPromise, getFileNameLowLevel, type ZipFile } from "yauzl";
import { CHUNK_SIZE } from "../../files/streams.js";
import { TempFile } from "../../files/temp-file.js";
import { codeOf, ImportFailure } from "../../messages/errors.js";
import { counted, quoted } from "../../messages/message.js";
import { formatSize } from "../../messages/size.js";
import type { Limits } from "../../settings/schema.js";

const STORED = 0;
const DEFLATE = 8;
const METHODS: Record<number, string> = {
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "Zstandard",
  95: "XZ",
  98: "PPMd",
};
const LONGEST_NAME = 1024;
/** Folders, ignored files and a workbook's pictures are entries too, so there may be more of those than of members. */
const ENTRIES_PER_MEMBER = 10;

export interface ArchiveOptions {
  readonly limits: Limits;
  readonly tempDir: string;
  readonly signal?: AbortSignal;
}

export interface Member {
  /** Only ever shown and compared. It is the sender's text, and no path. */
  readonly name: string;
  /** Unpacked. A member that turns out larger is damaged, so limits can go by this. */
  readonly size: number;
  readonly entry: Entry;
}

export const badArchive = (text: string): ImportFailure => new ImportFailure("BAD_ARCHIVE", text);

const damaged = (cause: string): ImportFailure =>
  badArchive(`${cause}. Save or pack the file anew, and send it again.`);

/** The failure for a directory that has more entries than `archiveMembers` allows. */
export function tooManyMembers(count: number, { archiveMembers }: Limits): ImportFailure {
  const text = `The archive lists ${counted(count, "member")}, and the limit archiveMembers is ${archiveMembers}. Send fewer at a time, or ask for a higher limit.`;
  return new ImportFailure("LIMIT_EXCEEDED", text);
}

/** Refuses before anything is unpacked. */
export function checkUnpackedSize(size: number, { fileSize }: Limits): void {
  if (size <= fileSize) return;
  const text = `The file is larger than ${formatSize(fileSize)} once unpacked, which is the limit fileSize. Split it, or ask for a higher limit.`;
  throw new ImportFailure("LIMIT_EXCEEDED", text);
}

/** A zip file. Its directory is at its end, so it waits in a temporary file while it is read. */
export class Archive {
  private constructor(
    private readonly file: TempFile,
    private readonly zip: ZipFile,
    /** Its files, without its folders. */
    readonly members: readonly Member[],
    private readonly signal: AbortSignal | undefined,
  ) {}

  static async open(bytes: AsyncIterable<Buffer>, { limits, tempDir, signal }: ArchiveOptions): Promise<Archive> {
    const file = await TempFile.open(tempDir);
    try {
      for await (const chunk of bytes) await file.append(chunk);
      // Left to itself, yauzl refuses names that would be unsafe as paths. Here they are only labels.
      const zip = await fromFdPromise(file.fd, { decodeStrings: false, validateEntrySizes: false }).catch(noDirectory);
      if (zip.entryCount > limits.archiveMembers * ENTRIES_PER_MEMBER + 100)
        throw tooManyMembers(zip.entryCount, limits);
      return new Archive(file, zip, await readDirectory(zip).catch(noDirectory), signal);
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  get size(): number {
    return this.members.reduce((sum, { size }) => sum + size, 0);
  }

  /** A member's bytes. They end with an error unless they have the size and the checksum that the directory gives. */
  async *read(member: Member): AsyncGenerator<Buffer> {
    const { name, size, entry } = member;
    refuseUnreadable(member);
    const fault = (cause: string) => damaged(`${quoted(name)} in the archive is damaged: ${cause}`);
    const { fileDataStart } = await this.zip.readLocalFileHeaderPromise(entry, { minimal: true }).catch((error) => {
      throw isSystemError(error) ? error : fault("it is not where the directory says");
    });
    const packed = this.file.chunks(fileDataStart, fileDataStart + entry.compressedSize);
    let length = 0;
    let checksum = 0;
    try {
      for await (const chunk of entry.compressionMethod === STORED || entry.compressedSize === 0
        ? packed
        : inflate(packed)) {
        this.signal?.throwIfAborted();
        length += chunk.length;
        if (length > size) throw fault("it is longer than the directory says");
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch (error) {
      throw codeOf(error)?.startsWith("Z_") ? fault("its data cannot be unpacked") : error;
    }
    if (length < size) throw fault("it is cut short");
    if (checksum !== entry.crc32) throw fault("its CRC is wrong");
  }

  close(): Promise<void> {
    return this.file.close();
  }
}

/** It works a few chunks ahead, on another thread. The source's errors come through the inflater. */
function inflate(packed: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const options = { chunkSize: CHUNK_SIZE * 2, readableHighWaterMark: CHUNK_SIZE * 4 };
  return pipeline(Readable.from(packed, { objectMode: false }), createInflateRaw(options), () => {});
}

const isSystemError = (error: unknown): boolean => error instanceof Error && "syscall" in error;

function noDirectory(error: unknown): never {
  if (error instanceof ImportFailure || isSystemError(error)) throw error;
  throw damaged("The file is a zip archive or a workbook, but is cut short or damaged: its directory cannot be read");
}

async function readDirectory(zip: ZipFile): Promise<Member[]> {
  const members: Member[] = [];
  for await (const found of zip.eachEntry()) {
    if (found.fileNameLength > LONGEST_NAME) throw damaged(`A name in the archive is over ${LONGEST_NAME} bytes long`);
    const name = nameOf(found);
    if (name.endsWith("/")) continue;
    // The rest of an entry can be 128 KB of comments and extra fields.
    const { compressedSize, compressionMethod, crc32, generalPurposeBitFlag, relativeOffsetOfLocalHeader } = found;
    const kept = { compressedSize, compressionMethod, crc32, generalPurposeBitFlag, relativeOffsetOfLocalHeader };
    members.push({ name, size: found.uncompressedSize, entry: Object.assign(new Entry(), kept) });
  }
  return members;
}

const UTF8_NAME = 0x800;

/** macOS and Linux write UTF-8 without saying so. */
function nameOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: Entry): string {
  const flags = fileNameRaw.toString().includes("\uFFFD") ? generalPurposeBitFlag : UTF8_NAME;
  return getFileNameLowLevel(flags, fileNameRaw, extraFields, false).replace(/\p{Cc}/gu, "\uFFFD");
}

function refuseUnreadable({ name, entry }: Member): void {
  if (entry.isEncrypted())
    throw badArchive(`${quoted(name)} in the archive is encrypted. Pack it without a password, and send it again.`);
  const method = entry.compressionMethod;
  if (method === STORED || method === DEFLATE) return;
  throw badArchive(
    `${quoted(name)} in the archive is packed with ${METHODS[method] ?? "an unknown method"} (compression method ${method}), which cannot be read. Pack it with Deflate, the usual method.`,
  );
}
