import type { Command } from "commander";
import { jsonFlag } from "./flags/common.js";
import { print, printJson } from "./output/print.js";
import { addPlaceFlags, atPlace, type PlaceFlags } from "./place/place.js";

const EFFECTS = { revert: "Its changes are undone.", approve: "It is live.", decline: "Nothing of it went live." };

/** Defines a command that changes one import's status, and says what it now is. */
export const actOnImport = (command: Command, act: keyof typeof EFFECTS): Command =>
  addPlaceFlags(command.argument("<id>", "The import, as `csv-intake imports` lists it."))
    .addOption(jsonFlag())
    .action(async (id: string, flags: PlaceFlags & { json?: boolean }) => {
      const changed = await atPlace(flags, (place) => place[act](id));
      if (flags.json) printJson(changed);
      else print([`Import ${changed.id} of ${changed.provider} is ${changed.status}. ${EFFECTS[act]}`]);
    });
