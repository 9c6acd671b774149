import type { Resolvers } from "../generated/resolvers.js";
import { badInput } from "../messages/errors.js";
import { valuesOf } from "../pipeline/sample.js";
import { readAggregate } from "../queries/aggregate.js";
import { type FoundVersion, readKeyHistory, readRowByKey } from "../queries/by-key.js";
import { exportRows } from "../queries/export.js";
import { readFeed } from "../queries/feed.js";
import { readProfile } from "../queries/profile/profile.js";
import { type FoundRow, importsOfRuns, readRows } from "../queries/rows.js";
import { connection } from "./connection.js";
import type { Context } from "./context.js";
import { toParameters } from "./export-link.js";
import { readerOf } from "./reader.js";

/** Node.js takes 16 KB of request line and headers, and nginx 8 KB of request line. */
const LONGEST_URL = 8000;

const importOf = ({ runId }: { runId: number }, { batches, services }: Context) =>
  batches.load(services, "import", runId, (runs) => importsOfRuns(services, runs));

/** Where a row came from. Typed rows have these fields too. */
export const rowOrigin = {
  id: ({ id }: FoundRow) => String(id),
  provider: async (row: FoundRow, _: unknown, context: Context) =>
    row.purgedFrom ?? (await importOf(row, context)).provider,
  importId: async (row: FoundRow, _: unknown, context: Context) =>
    row.purgedFrom ? "0" : (await importOf(row, context)).id,
  file: async (row: FoundRow, _: unknown, context: Context) =>
    row.purgedFrom ? "" : (await importOf(row, context)).files[row.file].name,
  line: ({ line }: FoundRow) => line,
};

/** The import that made a version. Typed versions have these fields too. */
export const versionOrigin = {
  import: (version: FoundVersion, _: unknown, context: Context) => importOf(version, context),
  importId: async (version: FoundVersion, _: unknown, context: Context) => (await importOf(version, context)).id,
};

export const rowResolvers: Resolvers = {
  Query: {
    rows: (_, query, context) => readRows(context.services, query, readerOf(context)),
    changes: (_, query, context) => readFeed(context.services, query, readerOf(context)),
    rowByKey: (_, query, context) => readRowByKey(context.services, query, readerOf(context)),
    keyHistory: (_, query, context) => readKeyHistory(context.services, query, readerOf(context)),
    aggregate: (_, query, context) => readAggregate(context.services, query, readerOf(context)),
    profile: (_, query, context) => readProfile(context.services, query, readerOf(context)),
    async exportUrl(_, { options, ...query }, { services, link }) {
      // What the download would refuse is refused here.
      await exportRows(services, query, options ?? {});
      const url = link(`/export.${(options?.format ?? "CSV").toLowerCase()}`, toParameters(query, options ?? {}));
      if (url.length > LONGEST_URL)
        throw badInput(`The address would be longer than ${LONGEST_URL} characters. Use fewer conditions or columns.`);
      return url;
    },
  },
  RowConnection: connection,
  Version: versionOrigin,
  Row: { ...rowOrigin, values: ({ dataset, values }) => valuesOf(dataset, values) },
};
