import type { SourceFile } from "../files/source-file.js";
import { headOf, Lookahead } from "../files/streams.js";
import { TempFile } from "../files/temp-file.js";
import type { Limits } from "../settings/schema.js";
import { PACKED_HEAD, startsZip } from "./contents.js";

/** As much of a file as it takes to read its start. */
export interface FileStart {
  /** It may be opened again and again. */
  readonly file: SourceFile;
  /** Whether the file is longer, so that it must be read with `partial`. */
  readonly partial: boolean;
}

/**
 * Gives `use` a file's first `size` bytes. A zip file or a workbook cannot be read without its end, so one of those is
 * given whole, from a temporary file.
 */
export async function withStart<Result>(
  { name, bytes: source }: { name: string; bytes: AsyncIterable<Buffer> },
  { size, limits, tempDir }: { size: number; limits: Limits; tempDir: string },
  use: (start: FileStart) => Promise<Result>,
): Promise<Result> {
  const bytes = new Lookahead(source);
  let whole: TempFile | undefined;
  try {
    const partial = await bytes.fill(size);
    const head = await headOf(bytes, size);
    if (!partial || !startsZip(head.subarray(0, PACKED_HEAD))) {
      await bytes.close();
      return await use({ file: { name, open: () => [head] }, partial });
    }
    const file = await TempFile.open(tempDir);
    whole = file;
    // One byte past the limit is enough for the reader to refuse it.
    for await (const chunk of bytes) {
      await file.append(chunk);
      if (file.size > limits.fileSize) break;
    }
    return await use({ file: { name, open: () => file.chunks() }, partial });
  } finally {
    await whole?.close();
  }
}
