import type { Resolvers } from "../generated/resolvers.js";
import { badInput } from "../messages/errors.js";
import { valuesOf } from "../pipeline/sample.js";
import { exportRows } from "../queries/export.js";
import { readFeed } from "../queries/feed.js";
import { readProfile } from "../queries/profile.js";
import { type FoundRow, importsOfRuns, readRows } from "../queries/rows.js";
import { connection } from "./connection.js";
import type { Context } from "./context.js";
import { toParameters } from "./export-link.js";
import { readerOf } from "./reader.js";

/** Node.js takes 16 KB of request line and headers, and nginx 8 KB of request line. */
const LONGEST_URL = 8000;

const importOf = ({ runId }: FoundRow, { batches, services }: Context) =>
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

export const rowResolvers: Resolvers = {
  Query: {
    rows: (_, query, context) => readRows(context.services, query, readerOf(context)),
    changes: (_, query, context) => readFeed(context.services, query, readerOf(context)),
    profile: (_, query, { services }) => readProfile(services, query),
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
  Row: { ...rowOrigin, values: ({ dataset, values }) => valuesOf(dataset, values) },
};
