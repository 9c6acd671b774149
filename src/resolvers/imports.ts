import { areRevertible } from "../db/imports/revert.js";
import { bytesOf } from "../files/source-file.js";
import type { Resolvers } from "../generated/resolvers.js";
import { preview } from "../imports/preview.js";
import { sourceOf } from "../pipeline/suggest/matcher.js";
import { readChanges } from "../queries/import-changes.js";
import { follow, readImports, readMessages } from "../queries/imports.js";
import { findRecord, requireRecord } from "../queries/select.js";
import { type Import, toImport } from "../reports/report.js";
import { nameOf } from "./access.js";
import { connection } from "./connection.js";
import type { Context } from "./context.js";
import { readerOf } from "./reader.js";

const PREVIEW_MESSAGES = 100;

/** Ties an import to its request in the log. */
function logged({ log }: Context, answer: Import): Import {
  log.info({ importId: Number(answer.id), status: answer.status }, "import answered");
  return answer;
}

export const importResolvers: Resolvers = {
  Query: {
    async import(_, { id }, { services }) {
      const record = await findRecord(services, id);
      return record ? toImport(record) : null;
    },
    imports: (_, query, { services }) => readImports(services, query),
  },
  Mutation: {
    uploadCsv: (_, { file, ...request }, context) =>
      context.withFile(file, request.provider, async (source) =>
        logged(
          context,
          await context.app.load([source], {
            ...request,
            left: context.signal,
            keepsGuards: context.caller.role === "PROVIDER",
          }),
        ),
      ),
    importFiles: async (_, { paths, ...request }, context) =>
      logged(context, await context.app.loadServerFiles(paths, request)),
    previewCsv: (_, { file, ...request }, { services, withFile, signal }) =>
      withFile(file, request.provider, async (source) => {
        const start = { name: source.name, bytes: bytesOf(source, signal) };
        const { files, error, messages, sample, records, suggestions = [] } = await preview(services, start, request);
        return {
          file: files[0],
          sources: files[0].mapping.map((_, at) => sourceOf(files[0].header ?? [], at)),
          error,
          messages: messages.slice(0, PREVIEW_MESSAGES),
          rows: sample,
          records,
          suggestions,
        };
      }),
    approveImport: (_, { id }, { app, caller }) => app.decisions.approve(id, nameOf(caller)),
    cancelImport: (_, { id }, { app, caller }) => app.decisions.cancel(id, nameOf(caller)),
    revertImport: (_, { id }, { app }) => app.decisions.revert(id),
  },
  Subscription: {
    importProgress: {
      async subscribe(_, { id }, { services, signal }) {
        await requireRecord(services, id);
        return follow(services, id, signal);
      },
      resolve: (latest: Import) => latest,
    },
  },
  Import: {
    fileName: ({ files }) => files[0].archive ?? files[0].name,
    sha256: ({ files }) => files[0].sha256 ?? null,
    sheet: ({ files }) => files[0].sheet ?? null,
    encoding: ({ files }) => files[0].encoding ?? null,
    delimiter: ({ files }) => files[0].delimiter ?? null,
    headerLine: ({ files }) => files[0].headerLine ?? null,
    dateOrder: ({ files }) => files[0].dateOrder ?? null,
    decimalMark: ({ files }) => files[0].decimalMark ?? null,
    mapping: ({ files }) => files[0].mapping,
    suggestions: ({ suggestions = [] }) => suggestions,
    droppedColumns: ({ files }) => files[0].droppedColumns,
    revertible: ({ id }, _, { batches, services }) =>
      batches.load(services, "revertible", Number(id), (ids) => areRevertible(services.store, ids)),
    rejectedUrl: ({ id, rejectedCount, runId }, _, { link }) =>
      rejectedCount > 0 && runId !== undefined ? link(`/imports/${id}/rejected.csv`) : null,
    messages: (own, query, { batches, services }) =>
      batches.load(services, `messages ${JSON.stringify(query)}`, own, (imports) =>
        readMessages(services, imports, query),
      ),
    changes: ({ id }, query, context) =>
      context.batches.load(context.services, `changes ${JSON.stringify(query)}`, id, (ids) =>
        readChanges(context.services, ids, query, readerOf(context)),
      ),
  },
  ImportFile: { sheets: ({ sheets }) => sheets ?? [] },
  ImportConnection: connection,
  MessageConnection: connection,
  ChangeConnection: connection,
};
