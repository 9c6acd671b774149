import type { Resolvers } from "../generated/resolvers.js";
import { badInput } from "../messages/errors.js";

export const purgeResolvers: Resolvers = {
  Mutation: {
    purgeProvider(_, { provider, confirm }, { app }) {
      if (confirm !== provider) throw badInput("`confirm` must repeat the provider's name. Nothing was purged.");
      return app.purges.purge(provider);
    },
  },
  Change: { isPurge: ({ before }) => before?.purgedFrom !== undefined },
};
