import { copyFile, mkdir, open } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { copyDatabase as copy, type SpoolPlace } from "../db/copy/copy-database.js";
import type { CopyProgress, CopyResult } from "../db/copy/types.js";
import { jobFileName } from "../files/spool.js";
import type { Job } from "../imports/job.js";
import { codeOf } from "../messages/errors.js";

export interface CopyOptions {
  /** Each is an SQLite path or a `postgres://` URL. */
  readonly from: string;
  readonly to: string;
  /** The settings' `jobs.spoolDir`, if they have one. Uploads that wait there are carried over too. */
  readonly spoolDir?: string;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: CopyProgress) => void;
}

/** Copies a whole database into an empty one, and verifies it. A refusal or a failure is a `SetupError`. */
export function copyDatabase({ spoolDir, ...options }: CopyOptions): Promise<CopyResult> {
  const spoolOf = ({ folder, id }: SpoolPlace) => resolve(spoolDir ?? join(folder, "spool"), id);
  return copy({
    ...options,
    async carryFiles(jobs, from, to) {
      const warnings: string[] = [];
      for (const { id, job } of jobs) {
        for (const [index, { name, sha256 }] of (JSON.parse(job) as Job).files.entries()) {
          const [old, fresh] = [from, to].map((place) => join(spoolOf(place), jobFileName(id, index)));
          if (sha256 !== undefined && !(await carry(old, fresh)))
            warnings.push(
              `Import ${id} waits for ${name}, which is not at ${old}. Cancel it, and send the file again.`,
            );
        }
      }
      return warnings;
    },
  });
}

/** Resolves to false if there is no such file. */
async function carry(from: string, to: string): Promise<boolean> {
  await mkdir(dirname(to), { recursive: true });
  try {
    await copyFile(from, to);
  } catch (error) {
    if (codeOf(error) === "ENOENT") return false;
    throw error;
  }
  const file = await open(to, "r+");
  await file.sync().finally(() => file.close());
  return true;
}
