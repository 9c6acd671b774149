import { setTimeout } from "node:timers/promises";
import { countMessages, listMessages } from "../db/imports/details.js";
import { countImports, listImports } from "../db/imports/records.js";
import type { ImportStatus, MessageCode, Severity } from "../generated/schema.js";
import type { Services } from "../imports/services.js";
import type { Message } from "../messages/message.js";
import { isFinished } from "../messages/statuses.js";
import { type Import, toImport } from "../reports/report.js";
import type { Integer } from "../values/value.js";
import { momentOf } from "./moment.js";
import { type Connection, once, type PageArgs, Paging } from "./paging.js";
import { providerFilter, requireRecord } from "./select.js";

export interface ImportQuery extends PageArgs {
  readonly provider?: string | null;
  readonly status?: ImportStatus | null;
  readonly since?: string | Date | null;
  readonly until?: string | Date | null;
}

export async function readImports(services: Services, query: ImportQuery): Promise<Connection<Import>> {
  const { read } = services.store.engine;
  const paging = new Paging(services, "imports", query);
  const filter = {
    providerId: await providerFilter(services, query.provider),
    status: query.status ?? undefined,
    since: momentOf("since", query.since),
    until: momentOf("until", query.until),
  };
  const before = paging.after && Number(paging.after[0]);
  return {
    count: () => countImports(read, filter),
    page: once(async () =>
      paging.pageOf(await listImports(read, filter, paging.size + 1, before), ({ id }) => [id], toImport),
    ),
  };
}

export interface MessageQuery extends PageArgs {
  readonly severity?: Severity | null;
  readonly code?: MessageCode | null;
}

/** The messages of several imports, for one query however many they are. */
export function readMessages(
  services: Services,
  imports: readonly Import[],
  query: MessageQuery,
): Connection<Message>[] {
  const { read } = services.store.engine;
  const paging = new Paging(services, "messages", query);
  const { severity, code } = query;
  const filter = {
    runIds: imports.flatMap(({ runId }) => runId ?? []),
    severity: severity ?? undefined,
    code: code ?? undefined,
  };
  const counts = once(() => countMessages(read, filter));
  const lists = once(() => listMessages(read, filter, paging.size + 1, paging.after?.[0] as Integer | undefined));
  return imports.map(({ runId = 0, error }) => {
    // An import whose messages were never written, or are gone, can still say why it failed.
    const fits = error && (severity ?? error.severity) === error.severity && (code ?? error.code) === error.code;
    const last = fits && runId === 0 ? [{ id: 0, message: error }] : [];
    return {
      count: async () => (await counts()).get(runId) ?? last.length,
      page: async () =>
        paging.pageOf(
          (await lists()).get(runId) ?? (paging.after ? [] : last),
          ({ id }) => [id],
          ({ message }) => message,
        ),
    };
  });
}

const POLL_MS = 200;

/** The import now and at each change, until it ends. It asks the database, so any server can follow any import. */
export async function* follow(services: Services, id: string, signal?: AbortSignal): AsyncGenerator<Import> {
  for (let last = ""; !signal?.aborted; await setTimeout(POLL_MS)) {
    const record = await requireRecord(services, id);
    if (record.status + record.report !== last) yield toImport(record);
    if (isFinished(record.status)) return;
    last = record.status + record.report;
  }
}
