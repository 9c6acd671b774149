import type { Services } from "../imports/services.js";
import { readMessages } from "../queries/imports.js";
import type { Connection } from "../queries/paging.js";
import type { Import as StoredImport } from "../reports/report.js";
import { severitiesOf } from "./first-messages.js";
import type { Import, ImportResult } from "./types.js";

export const publicImport = ({ runId: _, ...rest }: StoredImport): Import => rest;

export async function withMessages(services: Services, ended: StoredImport): Promise<ImportResult> {
  const pages = await Promise.all(
    severitiesOf(ended).map((severity) => readMessages(services, [ended], { severity })[0].page()),
  );
  return { ...publicImport(ended), messages: pages.flatMap(({ nodes }) => nodes) };
}

/** Each page of a list. The next is read only when it is asked for. */
export async function* pagesOf<Node>(
  { settings }: Services,
  read: (page: { first: number; after: string | null }) => Connection<Node> | Promise<Connection<Node>>,
): AsyncGenerator<Node[]> {
  for (let after: string | null = null; ; ) {
    const connection: Connection<Node> = await read({ first: Math.min(settings.limits.pageSize, 1000), after });
    const { nodes, pageInfo } = await connection.page();
    if (nodes.length > 0) yield nodes;
    if (!pageInfo.hasNextPage) return;
    after = pageInfo.endCursor;
  }
}
