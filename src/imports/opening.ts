import { findHeld } from "../db/imports/pending.js";
import type { ImportPlan } from "../pipeline/import-plan.js";
import type { Mapping } from "../settings/mapping.js";
import { runsAlone } from "./order.js";
import { savedMappingOf } from "./saved-mapping.js";
import type { Services } from "./services.js";

/** What a run must know before it reads its files. */
export interface Opening {
  readonly savedMapping: Mapping;
  /** Whether it must have the provider to itself by then. Others wait only before they land. */
  readonly comesFirst: boolean;
}

/** It needs no import, so it can be asked while that is being recorded. A failure waits until the run takes it up. */
export function readOpening(services: Services, plan: ImportPlan, providerId: number): Promise<Opening> {
  const opening = Promise.all([
    savedMappingOf(services, plan.layout),
    runsAlone(plan) || findHeld(services.store.engine.write, providerId).then(Boolean),
  ]).then(([savedMapping, comesFirst]) => ({ savedMapping, comesFirst }));
  opening.catch(() => {});
  return opening;
}
