import { sql } from "kysely";
import type { Sql } from "./engine.js";

/** PostgreSQL's functions take at most 100 arguments, and one may be the separator. */
const MOST = 99;

/** Joins pieces as text. A null is left out, and so is its separator. */
export function concat(pieces: readonly Sql[], separator?: Sql): Sql<string> {
  if (pieces.length > MOST) return concat([concat(pieces.slice(0, MOST), separator), ...pieces.slice(MOST)], separator);
  return separator ? sql`concat_ws(${separator}, ${sql.join(pieces)})` : sql`concat(${sql.join(pieces)})`;
}
