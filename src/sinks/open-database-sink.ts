import { type ImportPlan, isKeyed } from "../pipeline/import-plan.js";
import type { Reporter } from "../reports/reporter.js";
import { DatabaseSink } from "./database-sink.js";
import { KeyedSink } from "./keyed/keyed-sink.js";
import type { Staging } from "./staged-rows.js";

/** The sink that stages a plan's rows. If the plan is keyed, the run must hold its provider's lock. */
export const openDatabaseSink = (
  staging: Staging,
  plan: ImportPlan,
  reporter: Reporter,
  signal: AbortSignal,
): DatabaseSink =>
  isKeyed(plan) ? new KeyedSink(staging, plan, reporter, signal) : new DatabaseSink(staging, plan.layout, reporter);
