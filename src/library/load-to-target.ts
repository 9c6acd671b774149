import type { Target } from "../targets/target.js";
import { readSettings } from "./read-settings.js";
import { requestOf } from "./request.js";
import { sendFiles } from "./send-files.js";
import { withSource } from "./sources.js";
import type { LoadOptions, SettingsSource, Source, TargetResult } from "./types.js";

export interface TargetLoadOptions extends LoadOptions {
  /** Gives the provider's layout and types. Without it, the header gives the keys and the values are strings. */
  readonly settings?: SettingsSource;
}

/** Sends a file's rows to a store's URL or to your own target, with no database. A fault in the file is a result. */
export function loadToTarget(
  source: Source,
  target: Target | string,
  { settings, ...options }: TargetLoadOptions = {},
): Promise<TargetResult> {
  return withSource(source, options.name, (files) =>
    sendFiles(files, target, {
      ...requestOf(options),
      settings: settings === undefined ? undefined : readSettings(settings),
    }),
  );
}
