import { type Import as Answered, type Client, ClientError, createClient, paginate } from "../../client/index.js";
import { severitiesOf } from "../../library/first-messages.js";
import type { Import, ImportResult } from "../../library/types.js";
import { badInput, RequestError } from "../../messages/errors.js";
import { quoted } from "../../messages/message.js";
import { refuseUnlessHeld } from "../../messages/statuses.js";
import { providerKey } from "../../settings/settings.js";
import { variable } from "../flags/common.js";
import type { Place } from "./place.js";

export function connect(url: string, token = variable("CSV_INTAKE_TOKEN")): Client {
  try {
    return createClient({ url, token });
  } catch (error) {
    throw error instanceof ClientError ? badInput(error.message) : error;
  }
}

/** GraphQL has null where a local result leaves a field out. A sample's values keep theirs. */
function withoutNulls<Result>(answer: object): Result {
  const result = JSON.parse(JSON.stringify(answer, (_, value: unknown) => value ?? undefined)) as Result;
  return "sample" in answer ? { ...result, sample: answer.sample } : result;
}

/** A server's answer as a local load would have given it. */
export async function withFirstMessages(client: Client, ended: Answered, signal?: AbortSignal): Promise<ImportResult> {
  const pages = await Promise.all(
    severitiesOf(ended).map((severity) => client.messages({ id: ended.id, severity }, { signal })),
  );
  return withoutNulls({ ...ended, messages: pages.flatMap(({ nodes }) => nodes) });
}

export function remotePlace(url: string, token: string | undefined): Place {
  const client = connect(url, token);
  async function find(id: string): Promise<Answered> {
    const found = await client.import(id);
    if (!found) throw new RequestError("NOT_FOUND", `There is no import ${quoted(id)}.`);
    return found;
  }
  return {
    async list(query, limit) {
      const found: Import[] = [];
      for await (const { id } of client.allImports(query)) {
        if (found.push(withoutNulls(await find(id))) === limit) break;
      }
      return found;
    },
    show: async (id) => withFirstMessages(client, await find(id)),
    revert: async (id) => withoutNulls(await client.revertImport(id)),
    approve: async (id) => withoutNulls(await client.approveImport(id)),
    async decline(id) {
      refuseUnlessHeld(await find(id));
      return withoutNulls(await client.cancelImport(id));
    },
    purge: (provider) => client.purgeProvider(provider, provider),
    async mapping(provider) {
      const key = providerKey(provider ?? (await client.viewer()).provider);
      return (await client.providers()).find(({ id }) => providerKey(id) === key)?.mapping ?? undefined;
    },
    saveMapping: (provider, mapping) => client.saveMapping(provider, mapping),
    deleteMapping: (provider) => client.deleteMapping(provider),
    feeds: async () => withoutNulls(await client.feeds()),
    async *webhookDeliveries(query) {
      for await (const delivery of paginate((after) => client.webhookDeliveries({ ...query, after })))
        yield withoutNulls(delivery);
    },
    resendWebhook: async (id) => withoutNulls(await client.resendWebhook(id)),
    ...remoteReads(client),
  };
}

const remoteReads = (client: Client) =>
  ({
    aggregate: (query) => client.aggregate(query as Parameters<Client["aggregate"]>[0]),
    keyHistory: (query) => client.keyHistory({ ...query, key: [...query.key] }),
    changes: ({ follow, signal, ...query } = {}) =>
      follow ? client.followChanges(query, { signal }) : client.allChanges(query, { signal }),
  }) as Pick<Place, "aggregate" | "keyHistory" | "changes">;
