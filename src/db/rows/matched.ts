import { sql } from "kysely";
import { TYPES } from "../../values/column-types.js";
import type { Value } from "../../values/value.js";
import { columnOf } from "../dataset-table.js";
import type { Engine } from "../engine.js";
import { int } from "../ids.js";
import { fromLiveKeys, type Key } from "./by-key.js";
import { readState } from "./state.js";
import { live, type Scope } from "./visibility.js";

/** The values of the live row of each key that has one, by the key's index. Texts are cut, and JSON is left out. */
export async function findMatches(
  engine: Engine,
  scope: Scope,
  keys: readonly Key[],
  textLength: number,
): Promise<Map<number, Value[]>> {
  if (keys.length === 0) return new Map();
  const state = await readState(engine.write, scope);
  const columns = scope.table.slots.map((_, position) => {
    const column = columnOf(scope.table, position);
    const { encoding } = TYPES[column.type];
    if (encoding === "json") return sql`null`;
    return encoding === "text" ? sql`substr(${column.sql}, 1, ${sql.lit(textLength)})` : column.sql;
  });
  const query = sql`select k.n, ${sql.join(columns)} ${fromLiveKeys(engine, { ...scope, state }, keys)} where ${live(scope, int(state.seq), state.hasMarks)}`;
  return new Map((await engine.lists(query, "lookup")).map(([index, ...values]) => [Number(index), values]));
}
