import { type SelectQueryBuilder, sql } from "kysely";

/** How many rows a query has. */
export async function countOf<DB, From extends keyof DB>(
  query: SelectQueryBuilder<DB, From, unknown>,
): Promise<number> {
  const counting = query.clearSelect().select(sql<number>`count(*)`.as("count"));
  return ((await counting.executeTakeFirstOrThrow()) as { count: number }).count;
}
