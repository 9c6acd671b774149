export interface Page<Node> {
  readonly nodes: readonly Node[];
  readonly pageInfo: { readonly hasNextPage: boolean; readonly endCursor?: string | null };
}

/** Yields the nodes of every page. The next page is asked for only when the last is used up. */
export async function* paginate<Node>(
  readPage: (after: string | null | undefined) => Promise<Page<Node>>,
  start?: string | null,
): AsyncGenerator<Node> {
  for (let after = start; ; ) {
    const { nodes, pageInfo } = await readPage(after);
    yield* nodes;
    if (!pageInfo.hasNextPage || nodes.length === 0) return;
    after = pageInfo.endCursor;
  }
}
