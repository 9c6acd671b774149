import { ClientError, networkError } from "../../client/error.js";
import type { Client } from "../../client/index.js";
import type { ExportOptions } from "../../generated/schema.js";
import { RequestError } from "../../messages/errors.js";
import type { Download } from "../../queries/export.js";
import type { RowQuery } from "../../queries/select.js";

type Opens = Pick<Download, "open">;

export async function remoteExport(client: Client, query: RowQuery, options: ExportOptions): Promise<Opens> {
  return downloadOf(await client.exportUrl({ ...query, options } as Parameters<Client["exportUrl"]>[0]));
}

export async function remoteRejected(client: Client, id: string): Promise<Opens> {
  const url = await client.rejectedUrl(id);
  if (url === null) throw new RequestError("NOT_FOUND", `Import ${id} has no rejected records that are kept.`);
  return downloadOf(url);
}

/** A transfer that breaks off throws, so a short file is never taken for the whole. */
const downloadOf = (url: string): Opens => ({
  async *open(signal) {
    try {
      const response = await fetch(url, { signal });
      if (!response.ok) throw await refusalOf(response);
      for await (const chunk of response.body ?? []) yield Buffer.from(chunk);
    } catch (error) {
      if (signal.aborted || error instanceof ClientError) throw error;
      throw networkError(new URL(url), (error as Error).cause);
    }
  },
});

async function refusalOf(response: Response): Promise<ClientError> {
  const { errors } = (await response.json().catch(() => ({}))) as Partial<Pick<ClientError, "errors">>;
  const { message = `The server answered ${response.status}.`, extensions } = errors?.[0] ?? {};
  return new ClientError(extensions?.code ?? "BAD_RESPONSE", message);
}
