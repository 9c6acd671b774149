import { withStart } from "../formats/file-start.js";
import type { PreviewRecord } from "../generated/schema.js";
import { planImport } from "../pipeline/import-plan.js";
import { checkOptions } from "../settings/import-options.js";
import { readPast } from "./read-past.js";
import { savedMappingOf } from "./saved-mapping.js";
import type { Services } from "./services.js";
import { loadWithoutDatabase, type Outcome } from "./without-database.js";

const PREVIEW_BYTES = 1024 * 1024;

export interface PreviewRequest {
  readonly provider?: string | null;
  readonly options?: object | null;
  /** Says that the bytes may stop anywhere. */
  readonly partial?: boolean | null;
}

/** Reads the start of a file as an import would, and stores nothing. */
export async function preview(
  services: Services,
  source: { name: string; bytes: AsyncIterable<Buffer> },
  request: PreviewRequest,
): Promise<Outcome & { records: PreviewRecord[] }> {
  const { limits } = services.settings;
  const tempDir = services.spool.folder;
  const [layout, options] = [services.layouts.for(request.provider), checkOptions(request.options ?? {})];
  const savedMapping = await savedMappingOf(services, layout);
  let records: PreviewRecord[] = [];
  const outcome = await withStart(source, { size: PREVIEW_BYTES, limits, tempDir }, ({ file, partial }) =>
    loadWithoutDatabase({ ...planImport(layout, options, [file]), savedMapping }, limits, {
      tempDir,
      sampling: "rejected too",
      partial: request.partial || partial,
      past: () => readPast(services, layout),
      onRecords(first) {
        records = first;
      },
    }),
  );
  return { ...outcome, records };
}
