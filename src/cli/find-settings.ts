import { existsSync } from "node:fs";
import { packageFile } from "../files/package-file.js";
import { loadSettings } from "../settings/load.js";
import type { Settings } from "../settings/settings.js";
import { warn } from "./output/print.js";

export const DEFAULT_SETTINGS = "settings.yaml";

/** The settings that the flag names, or else those of the working folder, or else the shipped ones. */
export function findSettings(given: string | undefined, say: (text: string) => void = warn): Settings {
  if (given !== undefined || existsSync(DEFAULT_SETTINGS)) return loadSettings(given ?? DEFAULT_SETTINGS);
  say("There is no settings.yaml here, so the shipped settings are used. `csv-intake init FILE` writes your own.");
  return loadSettings(packageFile(DEFAULT_SETTINGS));
}

/** A warning for each provider's column that is dropped although it nearly matches a wanted one. */
export const nearMissWarnings = ({ providers }: Settings): string[] =>
  [...providers.values()].flatMap(({ nearMisses }) =>
    nearMisses.map(({ name, meant, place }) => `${place}: The column "${name}" is dropped. Did you mean "${meant}"?`),
  );
