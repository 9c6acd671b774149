import type { Mapping } from "../settings/mapping.js";
import { nameKey } from "../settings/names.js";
import { print } from "./output/print.js";
import { atPlace, type PlaceFlags } from "./place/place.js";

/** Saves what a load has just used: its own mapping, and those saved entries that it did not override. */
export async function saveUsedMapping(given: Mapping, flags: PlaceFlags & { provider?: string }): Promise<void> {
  const same = (a: string | null, b: string | null) => a !== null && b !== null && nameKey(a) === nameKey(b);
  await atPlace(flags, async (place) => {
    const { entries = [] } = (await place.mapping(flags.provider)) ?? {};
    const kept = entries.filter(
      (old) => !given.some(({ source, column }) => same(source, old.source) || same(column, old.column)),
    );
    await place.saveMapping(flags.provider, [...kept, ...given]);
  });
  print(["The mapping is saved for this provider's later files."], process.stderr);
}
