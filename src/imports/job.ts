import { serverFile } from "../files/server-files.js";
import { fileOnDisk, type SourceFile } from "../files/source-file.js";
import type { Receiving } from "../files/spool.js";
import type { ImportPlan } from "../pipeline/import-plan.js";
import type { ImportOptions } from "../settings/import-options.js";
import type { Services } from "./services.js";

/** A job that has been running this often when its server or the database died may be what kills it. */
export const MOST_ATTEMPTS = 5;

/** All that a queued import needs to run, on any server that can see its files. */
export interface Job {
  readonly provider: string;
  readonly options: ImportOptions;
  /** Spooled files, which have their hashes, or files under `importRoot`. */
  readonly files: { name: string; size: number; sha256?: string }[];
}

export const jobOf = ({ layout, options }: ImportPlan, files: Job["files"]): Job => ({
  provider: layout.provider.id,
  options,
  files,
});

/** Copies a plan's files to the spool, where they survive a restart. */
export async function spoolJob(
  { spool }: Services,
  importId: number,
  plan: ImportPlan,
  receiving: Receiving,
): Promise<Job> {
  return jobOf(plan, await spool.keep(importId, plan.files, receiving));
}

export function filesOf({ spool, settings }: Services, importId: number, { files }: Job): SourceFile[] {
  return files.map((file, index) =>
    file.sha256 === undefined
      ? serverFile(settings.importRoot ?? "", file)
      : fileOnDisk(file.name, spool.pathOf(importId, index), file.size, file.sha256),
  );
}
