import { setTimeout } from "node:timers/promises";
import type { Services } from "../imports/services.js";
import { valuesOf } from "../pipeline/sample.js";
import { readAggregate } from "../queries/aggregate.js";
import { readKeyHistory, readRowByKey } from "../queries/by-key.js";
import { readFeed } from "../queries/feed.js";
import { type FoundChange, readChanges } from "../queries/import-changes.js";
import { readProfile } from "../queries/profile/profile.js";
import { type FoundRow, importsOfRuns, readRows } from "../queries/rows.js";
import { newReader, requireRecord } from "../queries/select.js";
import type { Change, Reads } from "./read-types.js";
import { pagesOf } from "./results.js";
import type { Row } from "./types.js";

const POLL_MS = 500;

/** `app.services` is looked up anew for each call, since a reload replaces it. */
export const readsOf = (app: { readonly services: Services }): Reads => ({
  async *rows(query = {}) {
    const { services } = app;
    for await (const rows of pagesOf(services, (page) => readRows(services, { ...query, ...page })))
      yield* rows.map(await publicRows(services, rows));
  },
  async *changes({ follow, signal, after, ...query } = {}) {
    for (let cursor = after; ; ) {
      signal?.throwIfAborted();
      const { services } = app;
      const first = Math.min(services.settings.limits.pageSize, 1000);
      const feed = await readFeed(services, { ...query, first, after: cursor }, newReader(services, signal));
      const { nodes, pageInfo } = await feed.page();
      yield* await publicChanges(services, nodes);
      cursor = pageInfo.endCursor;
      if (pageInfo.hasNextPage) continue;
      if (!follow) return;
      await setTimeout(POLL_MS, undefined, { signal });
    }
  },
  async *importChanges(importId, query = {}) {
    const { services } = app;
    await requireRecord(services, importId);
    const pages = pagesOf(
      services,
      async (page) => (await readChanges(services, [importId], { ...query, ...page }))[0],
    );
    for await (const changes of pages) yield* await publicChanges(services, changes);
  },
  aggregate: (query = {}) => readAggregate(app.services, query),
  // The statistics are remembered, and a caller may change what it is given.
  profile: async (query = {}) => structuredClone(await readProfile(app.services, query)),
  async rowByKey(query) {
    const row = await readRowByKey(app.services, query);
    return row && (await publicRows(app.services, [row]))(row);
  },
  async keyHistory(query) {
    const { services } = app;
    const versions = await readKeyHistory(services, query);
    const toRow = await publicRows(
      services,
      versions.flatMap(({ row }) => row ?? []),
    );
    const imports = await importsOfRuns(
      services,
      versions.map(({ runId }) => runId),
    );
    return versions.map(({ kind = null, row }, at) => ({
      kind,
      importId: imports[at].id,
      row: row ? toRow(row) : null,
    }));
  },
});

/** Looks up where these rows came from, and gives what turns each of them into a `Row`. */
async function publicRows(services: Services, rows: readonly FoundRow[]): Promise<(row: FoundRow) => Row> {
  const runs = [...new Set(rows.flatMap(({ runId, purgedFrom }) => (purgedFrom ? [] : runId)))];
  const origins = await importsOfRuns(services, runs);
  return ({ id, runId, file, line, dataset, values, purgedFrom }) => {
    const origin = origins[runs.indexOf(runId)];
    const from = purgedFrom
      ? { provider: purgedFrom, importId: "0", file: "" }
      : { provider: origin.provider, importId: origin.id, file: origin.files[file].name };
    return { id: String(id), ...from, line, values: valuesOf(dataset, values) };
  };
}

async function publicChanges(
  services: Services,
  changes: readonly (FoundChange & { cursor?: string })[],
): Promise<Change[]> {
  const toRow = await publicRows(
    services,
    changes.flatMap(({ before, after }) => [before ?? [], after ?? []].flat()),
  );
  return changes.map(({ kind, dataset, importId = null, isRevert, cursor = null, before, after }) => ({
    kind,
    dataset,
    importId,
    isRevert,
    isPurge: before?.purgedFrom !== undefined,
    cursor,
    before: before ? toRow(before) : null,
    after: after ? toRow(after) : null,
  }));
}
