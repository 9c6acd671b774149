import type { Resolvers } from "../generated/resolvers.js";
import type { ColumnType } from "../generated/schema.js";
import { RequestError, SetupError } from "../messages/errors.js";
import { describeProvider, readProviders } from "../queries/providers.js";
import { toJson } from "../values/column-types.js";
import type { DatasetNames } from "./typed-names.js";

/** What is configured. A provider is told only of itself and of its own datasets. */
export const settingsResolvers = (names: readonly DatasetNames[]): Resolvers => ({
  Query: {
    providers: (_, __, { services, caller }) =>
      caller.role === "PROVIDER" ? [describeProvider(services, caller.provider)] : readProviders(services),
    datasets(_, __, { services, caller }) {
      const own = caller.role === "PROVIDER" ? describeProvider(services, caller.provider).datasets : undefined;
      return names
        .filter(({ dataset }) => own?.includes(dataset.name) ?? true)
        .map(({ dataset: { name, columns, key, parent }, field, columnFields }) => ({
          name,
          field,
          columns: columns.map((column, at) => ({
            ...column,
            field: columnFields[at],
            type: column.type.toUpperCase() as ColumnType,
            min: toJson(column.type, column.min ?? null),
            max: toJson(column.type, column.max ?? null),
            oneOf: column.oneOf?.map((value) => toJson(column.type, value)),
          })),
          key: key.map((position) => columns[position].name),
          parent: parent?.name,
        }));
    },
    viewer: (_, __, { services, caller }) => ({
      role: caller.role,
      provider: caller.provider && describeProvider(services, caller.provider).id,
      authenticated: services.settings.auth !== undefined,
    }),
  },
  Mutation: {
    async reloadSettings(_, __, { app }) {
      await app.reload().catch((error: unknown) => {
        if (!(error instanceof SetupError)) throw error;
        throw new RequestError("CONFLICT", `The old settings stay in force. ${error.message}`);
      });
      return true;
    },
  },
  Provider: { templateUrl: ({ id }, _, { link }) => link("/template.csv", new URLSearchParams({ provider: id })) },
});
