import { userInfo } from "node:os";
import { deleteMapping, readSavedMapping, saveMapping } from "../../imports/saved-mapping.js";
import { feedMethods } from "../../library/feeds.js";
import { readsOf } from "../../library/reads.js";
import { pagesOf, publicImport, withMessages } from "../../library/results.js";
import type { Import } from "../../library/types.js";
import { readImports } from "../../queries/imports.js";
import { requireRecord } from "../../queries/select.js";
import { toImport } from "../../reports/report.js";
import type { Place } from "./place.js";
import { type DatabaseFlags, withExistingApp } from "./with-app.js";

/** Under which name a decision at the command line is recorded. A container's user may have none. */
function localUser(): string {
  try {
    return `${userInfo().username} (command line)`;
  } catch {
    return "command line";
  }
}

export const atLocalPlace = <T>(flags: DatabaseFlags, work: (place: Place) => Promise<T>): Promise<T> =>
  withExistingApp(flags, (app) => {
    const { services } = app;
    return work({
      ...readsOf(app),
      ...feedMethods(app),
      async list(query, limit) {
        const found: Import[] = [];
        for await (const imports of pagesOf(services, (page) => readImports(services, { ...query, ...page }))) {
          found.push(...imports.slice(0, limit - found.length).map(publicImport));
          if (found.length === limit) break;
        }
        return found;
      },
      show: async (id) => withMessages(services, toImport(await requireRecord(services, id))),
      purge: (provider) => app.purges.purge(provider),
      revert: async (id) => publicImport(await app.decisions.revert(id)),
      approve: async (id) => publicImport(await app.decisions.approve(id, localUser())),
      decline: async (id) => publicImport(await app.decisions.decline(id, localUser())),
      mapping: (provider) => readSavedMapping(services, provider),
      saveMapping: (provider, mapping) => saveMapping(services, provider, mapping, localUser()),
      deleteMapping: (provider) => deleteMapping(services, provider),
    });
  });
