import type { GraphQLSchema } from "graphql";
import type { Caller } from "../resolvers/access.js";
import { servedSchema } from "../resolvers/schema.js";
import { datasetsKnownTo, type Settings } from "../settings/settings.js";

/** The schema that each caller meets. A provider's has no trace of others' datasets, so introspection cannot name them. */
export function schemasFor(settings: Settings, whole: GraphQLSchema): (caller: Caller) => GraphQLSchema {
  const built = new Map<string, GraphQLSchema>();
  return ({ provider }) => {
    const shown = provider === undefined ? settings.datasets : datasetsKnownTo(settings, provider);
    if (shown.length === settings.datasets.length) return whole;
    const key = JSON.stringify(shown.map(({ name }) => name));
    const schema = built.get(key) ?? servedSchema(settings, shown).schema;
    built.set(key, schema);
    return schema;
  };
}
