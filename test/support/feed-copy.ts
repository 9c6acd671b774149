import { expect } from "vitest";

const FEED = `query ($dataset: String, $provider: String, $first: Int, $after: String) {
  changes(dataset: $dataset, provider: $provider, first: $first, after: $after) {
    totalCount pageInfo { hasNextPage endCursor }
    nodes { kind dataset importId isRevert cursor before { id values } after { id values } } } }`;

export const feedPage = async (server, args = {}) => (await server.query(FEED, args)).changes;

/** A copy of the live rows that is kept by the change feed alone. */
export class FeedCopy {
  private readonly rows = new Map<string, { dataset: string; id: string; values: object }>();
  cursor: string | undefined;

  constructor(private readonly args: { dataset?: string; provider?: string; first?: number } = {}) {}

  /** Applies pages until the feed ends, or `pages` of them, and gives their changes. */
  async catchUp(server, pages = Number.POSITIVE_INFINITY) {
    const changes = [];
    for (let left = pages, toCome: number | undefined; left > 0; left--) {
      const { nodes, pageInfo, totalCount } = await feedPage(server, { ...this.args, after: this.cursor });
      expect(totalCount).toBe(toCome ?? totalCount);
      toCome = totalCount - nodes.length;
      for (const { dataset, before, after } of nodes) {
        if (before) expect(this.rows.delete(`${dataset} ${before.id}`)).toBe(true);
        if (after) expect(this.rows.has(`${dataset} ${after.id}`)).toBe(false);
        if (after) this.rows.set(`${dataset} ${after.id}`, { dataset, ...after });
      }
      changes.push(...nodes);
      this.cursor = pageInfo.endCursor;
      expect(pageInfo.hasNextPage).toBe(toCome > 0);
      if (!pageInfo.hasNextPage) break;
    }
    return changes;
  }

  /** Catches up, and checks that it then has exactly the live rows of these datasets. */
  async check(server, datasets: readonly string[]) {
    await this.catchUp(server);
    const { provider } = this.args;
    const live = new Map();
    for (const dataset of datasets)
      for (const { id, values } of await server.rows({ dataset, provider }))
        live.set(`${dataset} ${id}`, { dataset, id, values });
    expect(this.rows).toEqual(live);
  }
}
