import type { Resolvers } from "../generated/resolvers.js";
import { deleteMapping, readSavedMapping, saveMapping } from "../imports/saved-mapping.js";
import { describeProvider } from "../queries/providers.js";
import { DEFAULT_PROVIDER } from "../settings/settings.js";
import { nameOf } from "./access.js";

export const mappingResolvers: Resolvers = {
  Mutation: {
    async saveMapping(_, { provider, mapping }, { services, caller }) {
      await saveMapping(services, provider, mapping, nameOf(caller));
      return describeProvider(services, provider || DEFAULT_PROVIDER);
    },
    async deleteMapping(_, { provider }, { services }) {
      await deleteMapping(services, provider);
      return describeProvider(services, provider || DEFAULT_PROVIDER);
    },
  },
  Provider: { mapping: async ({ id }, _, { services }) => (await readSavedMapping(services, id)) ?? null },
};
