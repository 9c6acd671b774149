import type { Services } from "../imports/services.js";
import { badInput, RequestError } from "../messages/errors.js";
import { quoted } from "../messages/message.js";
import { findRecord, noSuchImport } from "../queries/select.js";
import { nameKey, suggestion } from "../settings/names.js";
import { datasetsKnownTo, providerKey } from "../settings/settings.js";

export type Caller = { readonly name?: string } & (
  | { readonly role: "ADMIN" | "READER"; readonly provider?: undefined }
  | { readonly role: "PROVIDER"; readonly provider: string }
);

/** Under which name a caller's decisions are recorded. */
export const nameOf = ({ name, provider, role }: Caller): string => name ?? provider ?? role.toLowerCase();

const ROLES = {
  /** The caller's own provider, or any for a reader or admin. */
  read: ["ADMIN", "READER", "PROVIDER"],
  write: ["ADMIN", "PROVIDER"],
  /** What spans providers. */
  observe: ["ADMIN", "READER"],
  admin: ["ADMIN"],
} satisfies Record<string, Caller["role"][]>;

export type Access = keyof typeof ROLES;

/** The rule of every root field in `schema.graphql`. A field without one stops the start. Routes name theirs in `routes.ts`. */
export const FIELD_ACCESS: Readonly<Record<string, Access>> = {
  "Query.rows": "read",
  "Query.changes": "read",
  "Query.aggregate": "read",
  "Query.rowByKey": "read",
  "Query.keyHistory": "read",
  "Query.profile": "read",
  "Query.exportUrl": "read",
  "Query.import": "read",
  "Query.imports": "read",
  "Query.providers": "read",
  "Query.webhookDeliveries": "admin",
  "Mutation.resendWebhook": "admin",
  "Query.datasets": "read",
  "Query.viewer": "read",
  "Mutation.uploadCsv": "write",
  "Mutation.previewCsv": "write",
  "Mutation.cancelImport": "write",
  "Mutation.revertImport": "write",
  "Mutation.saveMapping": "write",
  "Mutation.deleteMapping": "write",
  "Mutation.approveImport": "admin",
  "Mutation.reloadSettings": "admin",
  "Mutation.purgeProvider": "admin",
  "Mutation.importFiles": "admin",
  "Subscription.importProgress": "read",
};

/** The arguments that say whose data is meant. */
export interface Target {
  readonly provider?: string | null;
  readonly id?: string | null;
  readonly importId?: string | null;
  readonly asOf?: string | null;
  readonly dataset?: string | null;
}

/**
 * The one place that enforces access, for fields and routes alike. It gives back the arguments with a provider's own
 * name filled in, and whatever is reached from there is that provider's.
 */
export async function authorize<Args extends Target>(
  services: Services,
  caller: Caller,
  access: Access,
  args: Args,
): Promise<Args> {
  const allowed: readonly Caller["role"][] = ROLES[access];
  if (!allowed.includes(caller.role))
    throw new RequestError("FORBIDDEN", `A ${caller.role.toLowerCase()}'s token may not do this.`);
  if (caller.role !== "PROVIDER") return args;
  const own = providerKey(caller.provider);
  if (args.provider && providerKey(args.provider) !== own) {
    throw new RequestError("FORBIDDEN", `This token is for the provider ${caller.provider}. Leave the provider out.`);
  }
  for (const id of [args.id, args.importId, args.asOf]) {
    // Another provider's import looks like none at all.
    if (id && (await findRecord(services, id))?.provider_key !== own) throw noSuchImport(id);
  }
  const { dataset } = args;
  const known = datasetsKnownTo(services.settings, own).map(({ name }) => name);
  if (dataset && !known.some((name) => nameKey(name) === nameKey(dataset)))
    throw badInput(`There is no dataset ${quoted(dataset)}. ${suggestion(dataset, known)}`);
  return { ...args, provider: caller.provider };
}
