import type { Connection } from "../queries/paging.js";

export const connection = {
  totalCount: (list: Connection<unknown>) => list.count(),
  nodes: async <Node>(list: Connection<Node>) => (await list.page()).nodes,
  pageInfo: async (list: Connection<unknown>) => (await list.page()).pageInfo,
};
