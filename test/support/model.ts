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

const MODE_ACTIONS = { APPEND: "insert", REPLACE: "insert", SYNC: "insert", UPSERT: "upsert", DELETE: "delete" };

export function applyKeyed(before: Rows, lines: Line[], mode: string, rejectsMissing: boolean) {
  const rows: Rows = new Map(mode === "REPLACE" || mode === "SYNC" ? [] : before);
  /** The live rows that a SYNC leaves, since their records were not stored. They need their parents too. */
  const spared = new Set<string>();
  const stays = (path: string[]): boolean =>
    path.length === 0 || rows.has(path.join("/")) || (spared.has(path.join("/")) && stays(path.slice(0, -1)));
  const counts = { rowCount: 0, rejectedCount: 0, skippedCount: 0 };
  for (const { path, value, action = MODE_ACTIONS[mode] } of lines) {
    const key = path.join("/");
    const isOrphan = !stays(path.slice(0, -1));
    const isMissing = !rows.has(key) && (action === "update" || action === "delete" || isOrphan);
    const { rejectedCount } = counts;
    const isUnder = (other: string) => other === key || other.startsWith(`${key}/`);
    if ((value === "bad" && action !== "delete") || (action === "insert" && rows.has(key))) counts.rejectedCount++;
    else if (isMissing) counts[rejectsMissing ? "rejectedCount" : "skippedCount"]++;
    else {
      counts.rowCount++;
      if (action !== "delete") rows.set(key, value as number);
      else for (const keys of [rows, spared]) for (const other of [...keys.keys()].filter(isUnder)) keys.delete(other);
    }
    const isSpared = counts.rejectedCount > rejectedCount || (isOrphan && action !== "update" && action !== "delete");
    if (mode === "SYNC" && isSpared && before.has(key)) spared.add(key);
  }
  for (const key of spared) if (!rows.has(key) && stays(key.split("/"))) rows.set(key, before.get(key) as number);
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
