import type { PendingImport } from "../db/imports/pending.js";
import { listOvertakers } from "../db/imports/records.js";
import type { Db } from "../db/tables.js";
import type { ImportMode } from "../generated/schema.js";
import { type Message, message } from "../messages/message.js";
import { type ImportPlan, isKeyed } from "../pipeline/import-plan.js";
import { isWholeStock } from "../settings/modes.js";
import { Stop } from "./stop.js";

// A provider's imports take effect in the order in which they were accepted, which is that of their ids.

/** How long an upload that is still arriving may stand still and keep its place. After that, later ones pass it. */
const STALL_MS = 2000;

export interface Place {
  readonly id: number;
  readonly mode: ImportMode;
  /** Whether it waits for every earlier import. If not, it waits only where either of the two is a whole stock. */
  readonly waitsForAll: boolean;
}

/** Whether the outcome depends on the provider's live rows, so that nothing else of it may land meanwhile. */
export const runsAlone = (plan: ImportPlan): boolean =>
  isKeyed(plan) || plan.layout.provider.target !== undefined || plan.layout.provider.review !== "never";

/** A whole stock takes the place of an earlier one that is held. Any other file waits for the decision. */
export const supersedes = (own: Pick<Place, "id" | "mode">, held: Pick<Place, "id" | "mode">): boolean =>
  isWholeStock(own.mode) && isWholeStock(held.mode) && own.id > held.id;

/** The import that this one must wait for, among its provider's pending ones. A held one comes before any other. */
export function blockerOf(own: Place, pending: readonly PendingImport[]): PendingImport | undefined {
  const others = pending.filter(({ id, dry_run }) => id !== own.id && !dry_run);
  // An earlier whole stock does not wait either, since it is about to be superseded itself.
  const held = others.find((one) => one.status === "HELD" && !(isWholeStock(own.mode) && isWholeStock(one.mode)));
  const isAhead = ({ id, status, mode, received, job, created_at, moved_at }: PendingImport) =>
    id < own.id &&
    status !== "HELD" &&
    (received || job !== null || Date.now() - (moved_at ?? created_at) < STALL_MS) &&
    (own.waitsForAll || isWholeStock(own.mode) || isWholeStock(mode));
  return held ?? others.find(isAhead);
}

export const supersededMessage = (id: number): Message =>
  message("ERROR", "SUPERSEDED", `Import ${id} brought a later file with the whole stock, so this one was not loaded.`);

/** Ends a whole stock that a later one has passed, since it would put old rows in the place of new ones. */
export async function refuseIfSuperseded(db: Db, providerId: number, own: Pick<Place, "id" | "mode">): Promise<void> {
  if (!isWholeStock(own.mode)) return;
  const later = (await listOvertakers(db, providerId, own.id)).find(({ mode }) => isWholeStock(mode));
  if (later) throw new Stop("CANCELLED", supersededMessage(later.id));
}

/** Plain appends may land in any order. Any other import is told if a later one passed it. */
export async function warnIfPassed(db: Db, providerId: number, id: number, plan: ImportPlan): Promise<Message[]> {
  const [later] = isKeyed(plan) || isWholeStock(plan.mode) ? await listOvertakers(db, providerId, id) : [];
  if (!later) return [];
  const text = `Import ${later.id} began later, but landed while this file had stalled on its way, so this file is applied on top of it.`;
  return [message("WARNING", "OUT_OF_ORDER", text)];
}
