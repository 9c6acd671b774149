import { hasChangedSince, readDatasetState, readSince } from "../db/imports/ledger.js";
import type { Others, PendingImport } from "../db/imports/pending.js";
import { contentHashOf, findNewest, type ImportRecord, listWithContent } from "../db/imports/records.js";
import type { Db } from "../db/tables.js";
import type { MessageCode } from "../generated/schema.js";
import { type Message, message } from "../messages/message.js";
import type { ImportPlan } from "../pipeline/import-plan.js";
import { type Report, toImport } from "../reports/report.js";
import { isWholeStock } from "../settings/modes.js";
import { DEFAULT_PROVIDER, datasetsOf } from "../settings/settings.js";
import type { Staging } from "../sinks/staged-rows.js";
import { fingerprintOf, firstFormatFingerprints, type Hashes, hashesOf } from "./fingerprint.js";
import { Stop } from "./stop.js";

/** Why a record may fail to land today, and land tomorrow: its provider's rows are different, or the world outside is. */
const DEPENDS_ON_ROWS: readonly MessageCode[] = ["MISSING_PARENT", "MISSING_ROW", "DUPLICATE_KEY", "REQUIRED"];
const DEPENDS_ON_OUTSIDE: readonly MessageCode[] = ["TARGET_REJECTED", "TRANSFORM_FAILED", "ROW_IN_USE"];

type Marks = { readonly fingerprint: string; readonly content_hash: string };

/** Tells whether an import could only repeat what is already live, or what already waits for review. */
export class Duplicates {
  /** An import asks for its marks half a dozen times. Only its hashes change meanwhile. */
  private readonly knownMarks = new Map<string, Marks>();

  constructor(
    private readonly staging: Staging,
    private readonly plan: ImportPlan,
    private readonly report: Report,
  ) {}

  private get hashes(): Hashes {
    return hashesOf(this.report);
  }

  /** What to store with the import, by which later ones will know it. */
  get marks(): Marks {
    const { plan, hashes, knownMarks } = this;
    const marks = knownMarks.get(hashes.join()) ?? {
      fingerprint: fingerprintOf(plan, hashes),
      content_hash: contentHashOf(hashes),
    };
    knownMarks.set(hashes.join(), marks);
    return marks;
  }

  refuseIfHeld(held: PendingImport | undefined): void {
    if (!held || this.plan.options.force || held.fingerprint !== this.marks.fingerprint) return;
    this.report.duplicateOf = this.report.waitsFor = String(held.id);
    const text = `This file already waits for review as import ${held.id}, so nothing was changed.`;
    throw new Stop("DUPLICATE", message("INFO", "DUPLICATE_IMPORT", text));
  }

  /** `isRead` says that the files have been read, so that the report shows which cell went to which column. */
  async refuseIfLive(db: Db, { mayRepeat }: Others, isRead: boolean): Promise<void> {
    const { plan, staging } = this;
    // Reference rows that another server loaded first have no import to point to.
    if (plan.populates && (await readDatasetState(db, staging.store.tableOf(plan.populates))).populated)
      throw this.duplicateOf();
    const same = mayRepeat && !plan.options.force ? await this.findSame(db, isRead) : undefined;
    if (same && !(await this.mayDiffer(db, same))) throw this.duplicateOf(same.id);
  }

  /** Without a key, a file that is added again under a corrected layout leaves its wrong rows beside the right ones. */
  async warnIfAddedBefore(db: Db, { mayRepeat }: Others): Promise<Message[]> {
    const { plan, staging, marks } = this;
    if (!mayRepeat || plan.mode !== "APPEND" || plan.options.force || datasetsOf(plan.layout.provider).some(hasKey))
      return [];
    const same = await findNewest(db, staging.providerId, { content_hash: marks.content_hash });
    if (!same || same.fingerprint === marks.fingerprint) return [];
    if ((await readSince(db, staging.providerId, same.published_seq)).displaced) return [];
    const text = `This file was added before as import ${same.id}, under another layout or other options, and those rows are still live. If they are wrong, revert that import.`;
    return [message("WARNING", "LOADED_BEFORE", text)];
  }

  private async findSame(db: Db, isRead: boolean): Promise<ImportRecord | undefined> {
    const { plan, hashes, marks, report } = this;
    const { providerId } = this.staging;
    const same = await findNewest(db, providerId, { fingerprint: marks.fingerprint });
    // Format 1 did not record the layout, so its imports are compared by where their cells went. A target cannot wait for that.
    if (same || !(isRead || plan.layout.provider.target)) return same;
    const alike = await listWithContent(db, providerId, marks.content_hash);
    if (alike.length === 0) return undefined;
    const fingerprints = firstFormatFingerprints(plan, hashes);
    return alike.find(
      (old) => fingerprints.has(old.fingerprint ?? "") && (!isRead || placesOf(toImport(old)) === placesOf(report)),
    );
  }

  /** Whether loading the same file in the same way could now give other rows than are live. */
  private async mayDiffer(db: Db, same: ImportRecord): Promise<boolean> {
    const { mode, layout } = this.plan;
    const { types, provider } = layout;
    const { providerId } = this.staging;
    const seq = same.published_seq ?? 0;
    const since = await readSince(db, providerId, seq);
    // The effect of a whole stock, an action or a child row can depend on any of the provider's other rows.
    const dependsOnAll = isWholeStock(mode) || types.some(({ actions, dataset }) => actions || dataset.parent);
    if (dependsOnAll ? since.added || since.displaced : mode === "DELETE" ? since.added : since.displaced) return true;
    // The ledger does not know what a target holds, so there any later import may have changed it.
    if (provider.target && (await findNewest(db, providerId))?.id !== same.id) return true;

    // Records that did not land get another try, unless that would store the others twice.
    if (!isWholeStock(mode) && !datasetsOf(provider).every(hasKey)) return false;
    const had = (codes: readonly MessageCode[]) => toImport(same).summary.some(({ code }) => codes.includes(code));
    if (had(DEPENDS_ON_OUTSIDE)) return true;
    return had(DEPENDS_ON_ROWS) && hasChangedSince(db, [provider.key, DEFAULT_PROVIDER], seq);
  }

  private duplicateOf(id?: number): Stop {
    this.report.duplicateOf = id?.toString();
    const first = id === undefined ? "" : ` as import ${id}`;
    const text = `This file is already live${first}, so nothing was changed. To load it all the same, set the option force.`;
    return new Stop("DUPLICATE", message("INFO", "DUPLICATE_IMPORT", text));
  }
}

const hasKey = ({ key }: { key: readonly number[] }): boolean => key.length > 0;

const placesOf = ({ files }: Report): string =>
  JSON.stringify(
    files.map(({ mapping }) => mapping.flatMap(({ position, column }) => (column ? [position, column] : []))),
  );
