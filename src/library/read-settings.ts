import { loadSettings, parseSettings } from "../settings/load.js";
import type { Settings } from "../settings/settings.js";
import type { SettingsSource } from "./types.js";

export const readSettings = (source: SettingsSource): Settings =>
  typeof source === "string" ? loadSettings(source) : parseSettings(source.yaml);
