import { refitStore } from "../db/store.js";
import type { ActiveImports } from "../imports/active-imports.js";
import { Layouts } from "../imports/layouts.js";
import { populate } from "../imports/reference-rows.js";
import type { Services } from "../imports/services.js";
import { SetupError } from "../messages/errors.js";
import { loadSettings } from "../settings/load.js";
import type { Settings } from "../settings/settings.js";
import { changesThatNeedRestart } from "./needs-restart.js";

/** A part of the process that is built from the settings, and so has a say in a reload. */
export interface SettingsUser {
  /** Throws a `SetupError` if it could not work with these settings. Nothing has changed yet. */
  check?(settings: Settings): void;
  /** Told once new settings are in force. */
  follow?(services: Services): void | Promise<void>;
}

export function readAgain({ file }: Settings): Settings {
  if (file === undefined) throw new SetupError("The settings were given as text, so there is no file to read again.");
  return loadSettings(file);
}

/** The services under new settings, with the database fitted to them. After a `SetupError`, the old ones still hold. */
export async function servicesUnder(
  settings: Settings,
  old: Services,
  active: ActiveImports,
  users: Iterable<SettingsUser>,
): Promise<Services> {
  const refusals = changesThatNeedRestart(old.settings, settings);
  if (refusals.length > 0) throw new SetupError(refusals.join("\n"));
  for (const user of users) user.check?.(settings);
  const layouts = await Layouts.build(settings);
  const services = { ...old, settings, layouts, store: await refitStore(old.store, settings) };
  try {
    await populate(services, active);
  } catch (error) {
    await refitStore(old.store, old.settings);
    throw error;
  }
  return services;
}
