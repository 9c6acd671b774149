/** What the imports of a three-level feed should leave, worked out in the plainest way. A row is its path and a number. */

export const LEVELS = ["planets", "moons", "craters"];

export interface Line {
  path: string[];
  /** Left out, the mode applies. */
  action?: "insert" | "update" | "upsert" | "delete";
  /** "bad" is rejected. */
  value: number | "bad";
}

export type Rows = Map<string, number>;

const MODE_ACTIONS = { APPEND: "insert", REPLACE: "insert", UPSERT: "upsert", DELETE: "delete" };

export function applyKeyed(before: Rows, lines: Line[], mode: string, rejectsMissing: boolean) {
  const rows: Rows = new Map(mode === "REPLACE" ? [] : before);
  const counts = { rowCount: 0, rejectedCount: 0, skippedCount: 0 };
  for (const { path, value, action = MODE_ACTIONS[mode] } of lines) {
    const key = path.join("/");
    const isOrphan = path.length > 1 && !rows.has(path.slice(0, -1).join("/"));
    const isMissing = !rows.has(key) && (action === "update" || action === "delete" || isOrphan);
    if ((value === "bad" && action !== "delete") || (action === "insert" && rows.has(key))) counts.rejectedCount++;
    else if (isMissing) counts[rejectsMissing ? "rejectedCount" : "skippedCount"]++;
    else {
      counts.rowCount++;
      if (action !== "delete") rows.set(key, value as number);
      else for (const other of [...rows.keys()]) if (other === key || other.startsWith(`${key}/`)) rows.delete(other);
    }
  }
  return { rows, counts };
}

/** What changed from one state to the next, as sorted "KIND key before after". */
export function differences(before: Rows, after: Rows) {
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((key) => before.get(key) !== after.get(key))
    .map(
      (key) =>
        `${!before.has(key) ? "ADDED" : after.has(key) ? "CHANGED" : "REMOVED"} ${key} ${before.get(key)} ${after.get(key)}`,
    )
    .sort();
}
