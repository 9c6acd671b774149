import { sql } from "kysely";
import type { Sql } from "./engine.js";

/** PostgreSQL's functions take at most 100 arguments. */
const MOST = 100;

/** Joins pieces as text, with nothing for a null. */
export function concat(pieces: readonly Sql[]): Sql<string> {
  if (pieces.length <= MOST) return sql`concat(${sql.join(pieces)})`;
  return concat([concat(pieces.slice(0, MOST)), ...pieces.slice(MOST)]);
}
