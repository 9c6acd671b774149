import { readFileSync } from "node:fs";
import { buildSchema, type GraphQLFieldResolver, type GraphQLSchema, isNonNullType } from "graphql";
import { createSchema } from "graphql-yoga";
import { packageFile } from "../files/package-file.js";
import { RequestError } from "../messages/errors.js";
import type { Dataset, Settings } from "../settings/settings.js";
import { type Access, authorize, FIELD_ACCESS, type Target } from "./access.js";
import type { Context } from "./context.js";
import { feedResolvers } from "./feeds.js";
import { importResolvers } from "./imports.js";
import { mappingResolvers } from "./mappings.js";
import { purgeResolvers } from "./purge.js";
import { rowResolvers } from "./rows.js";
import { scalars } from "./scalars.js";
import { settingsResolvers } from "./settings.js";
import { typedResolvers } from "./typed.js";
import { type DatasetNames, rootFields, typedNames } from "./typed-names.js";
import { datasetSdl, SHARED_SDL } from "./typed-sdl.js";

/** `schema.graphql`, with a typed field for each dataset that is shown and an access check before every root field. */
export function servedSchema(
  { datasets }: Settings,
  shown: readonly Dataset[] = datasets,
): { schema: GraphQLSchema; names: DatasetNames[] } {
  const baseSdl = readFileSync(packageFile("schema.graphql"), "utf8") + SHARED_SDL;
  const base = buildSchema(baseSdl, { assumeValid: true });
  const names = typedNames(
    datasets,
    Object.keys(base.getQueryType()?.getFields() ?? {}),
    Object.keys(base.getTypeMap()),
  ).filter(({ dataset }) => shown.includes(dataset));
  const schema = createSchema<Context>({
    typeDefs: baseSdl + names.map((own) => datasetSdl(own, names)).join(""),
    resolvers: [
      scalars,
      rowResolvers,
      importResolvers,
      mappingResolvers,
      feedResolvers,
      purgeResolvers,
      settingsResolvers(names),
      ...names.map((own) => typedResolvers(own, names)),
    ],
  });
  guard(schema, {
    ...FIELD_ACCESS,
    ...Object.fromEntries(names.flatMap(rootFields).map((field) => [`Query.${field}`, "read"])),
  });
  return { schema, names };
}

export function guard(schema: GraphQLSchema, rules: Readonly<Record<string, Access>>): void {
  for (const type of [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()]) {
    for (const field of Object.values(type?.getFields() ?? {})) {
      const name = `${type?.name}.${field.name}`;
      if (!Object.hasOwn(rules, name)) throw new Error(`The field ${name} has no access rule.`);
      const step = field.subscribe ? "subscribe" : "resolve";
      const resolve = field[step] as GraphQLFieldResolver<unknown, Context, Target>;
      field[step] = async (source: unknown, args: Target, context: Context, info) => {
        try {
          return await resolve(
            source,
            await authorize(context.services, context.caller, rules[name], args),
            context,
            info,
          );
        } catch (error) {
          // A field that gives null for what does not exist gives the same for what is another provider's.
          if (error instanceof RequestError && error.code === "NOT_FOUND" && !isNonNullType(field.type)) return null;
          throw error;
        }
      };
    }
  }
}
