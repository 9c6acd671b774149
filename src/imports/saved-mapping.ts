import { listMappings, removeMapping, type StoredMapping, storeMapping } from "../db/imports/mappings.js";
import { findProviderId, providerIdFor } from "../db/imports/providers.js";
import { RequestError } from "../messages/errors.js";
import type { Layout } from "../pipeline/layout.js";
import { checkMapping } from "../pipeline/mapping.js";
import { checkOptions } from "../settings/import-options.js";
import type { Mapping } from "../settings/mapping.js";
import { providerKey } from "../settings/settings.js";
import type { Services } from "./services.js";

type Name = string | null | undefined;

/** Takes the place of the provider's saved mapping, for every server. An empty one removes it. */
export async function saveMapping(
  services: Services,
  provider: Name,
  given: readonly object[],
  by: string,
): Promise<void> {
  const layout = services.layouts.for(provider);
  const mapping = checkMapping(checkOptions({ mapping: given }).mapping ?? [], layout);
  if (mapping.length === 0) return deleteMapping(services, provider);
  const { write } = services.store.engine;
  const providerId = await providerIdFor(write, layout.provider);
  await write.transaction().execute((db) => storeMapping(db, providerId, mapping, by));
}

export async function deleteMapping({ store, layouts }: Services, provider: Name): Promise<void> {
  const { write } = store.engine;
  const providerId = await findProviderId(write, providerKey(provider));
  // There is nothing to delete, but a name that the settings do not allow is refused, since it may be misspelled.
  if (providerId === undefined) layouts.for(provider);
  else await write.transaction().execute((db) => removeMapping(db, providerId));
}

export async function readSavedMapping(
  { store }: Services,
  provider: Name,
): Promise<Omit<StoredMapping, "providerKey"> | undefined> {
  const [saved] = await listMappings(store.engine.read, providerKey(provider));
  return saved && { entries: saved.entries, savedBy: saved.savedBy, savedAt: saved.savedAt };
}

/** The saved mapping as a layout can use it today. An entry follows a renamed column, and lapses with a removed one. */
export async function savedMappingOf({ store }: Services, layout: Layout): Promise<Mapping> {
  const [saved] = layout.isReference ? [] : await listMappings(store.engine.write, layout.provider.key);
  const { columns } = layout.types[0].dataset;
  return (saved?.entries ?? []).flatMap(({ source, column }) => {
    const renamed = columns.find(({ renamedFrom }) => renamedFrom === column);
    const isKnown = columns.some(({ name }) => name === column);
    try {
      return checkMapping([{ source, column: renamed && !isKnown ? renamed.name : column }], layout);
    } catch (error) {
      if (error instanceof RequestError) return [];
      throw error;
    }
  });
}
