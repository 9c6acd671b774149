import type { CallOptions, Client, ImportOptions, Preview } from "../../src/client/browser.js";

/** An upload that is being prepared. */
export interface Draft {
  readonly file: File;
  readonly provider: string;
  readonly options: ImportOptions;
  /** Set for a file that the page made up. It is only ever tried, so that it cannot go live among real rows. */
  readonly isSample?: boolean;
}

const PREVIEW_BYTES = 256 * 1024;

export const isPartial = ({ file }: Draft): boolean => file.size > PREVIEW_BYTES;

export const withOptions = (draft: Draft, options: ImportOptions): Draft => ({
  ...draft,
  options: { ...draft.options, ...options },
});

/** Only the start is read and sent, so a file of any size is previewed at once. A zip or workbook has to go whole. */
export async function previewOf(client: Client, draft: Draft, call?: CallOptions): Promise<Preview> {
  const { file, provider, options } = draft;
  const start = await readStart(file);
  const isArchive = (await start.slice(0, 4).text()) === "PK\x03\x04";
  const request = { name: file.name, provider, options, partial: !isArchive && isPartial(draft), ...call };
  return client.previewCsv(isArchive ? file : start, request);
}

/** A browser refuses a file that was saved again after it was chosen, and in an upload that looks like a lost server. */
export async function readStart(file: File): Promise<Blob> {
  try {
    return new Blob([await file.slice(0, PREVIEW_BYTES).arrayBuffer()]);
  } catch {
    throw new Error(`${file.name} cannot be read. If it was changed or moved, choose it again.`);
  }
}
