import type { ImportRequest } from "../app/app.js";
import { untilAborted } from "../concurrency/until-aborted.js";
import type { SourceFile } from "../files/source-file.js";
import { Layouts } from "../imports/layouts.js";
import { loadWithoutDatabase, schemaless } from "../imports/without-database.js";
import { badInput } from "../messages/errors.js";
import { planImport } from "../pipeline/import-plan.js";
import { checkOptions } from "../settings/import-options.js";
import type { Settings } from "../settings/settings.js";
import { modeObjection } from "../targets/modes.js";
import { modesOf, openTarget, type TargetOptions } from "../targets/open-target.js";
import type { Target } from "../targets/target.js";
import { firstMessages } from "./first-messages.js";
import type { TargetResult } from "./types.js";

export interface SendRequest extends ImportRequest {
  /** Without settings, the header gives the keys and the values are strings. */
  readonly settings?: Settings;
  readonly address?: TargetOptions;
}

/** Loads files into a target. One that is given by its URL is opened and closed here. */
export async function sendFiles(
  files: readonly SourceFile[],
  to: Target | string,
  { settings, address, provider, transform, options, signal = new AbortController().signal, onProgress }: SendRequest,
): Promise<TargetResult> {
  if (provider && !settings) throw badInput("A provider needs the settings that describe it.");
  const { layout, limits } = settings
    ? { layout: (await Layouts.build(settings)).for(provider, transform), limits: settings.limits }
    : schemaless(transform);
  const plan = planImport(layout, checkOptions(options ?? {}), files);
  if (layout.provider.mixed)
    throw badInput("A target takes one kind of document, so it cannot take a provider with `records`.");
  const objection = modeObjection(typeof to === "string" ? modesOf(to, address) : to.modes, plan.mode);
  if (objection) throw badInput(objection);

  // Opening a store creates its database, which a dry run must not.
  const dryRun = plan.options.dryRun === true;
  const open = async () => (typeof to === "string" ? openTarget(to, address) : to);
  const target = dryRun
    ? undefined
    : await untilAborted(signal, open).catch((error: unknown) => {
        if (signal.aborted) return undefined;
        throw error;
      });
  try {
    const outcome = await loadWithoutDatabase(plan, limits, { target, signal, onProgress });
    return { ...outcome, dryRun, messages: firstMessages(outcome.messages) };
  } finally {
    if (typeof to === "string") await target?.close?.();
  }
}
