import type { Table } from "../db/dataset-table.js";
import { RequestError } from "../messages/errors.js";
import type { Integer, Value } from "../values/value.js";

/** A place in the change feed. Cursors outlive servers and releases, so their form only ever grows at its end. */
export interface FeedPosition {
  readonly seq: number;
  /** Within the changes that took this number, within the rows that were live at it, or past both. */
  readonly phase: "event" | "rows" | "past";
  /** The last change that was given: its dataset, the stretch of that, and its place there. */
  readonly datasetId: number;
  readonly stretch: number;
  readonly place: Integer;
  /** How many changes of this number and phase have been given. */
  readonly given: number;
}

export const startOf = (seq: number, phase: FeedPosition["phase"]): FeedPosition => ({
  seq,
  phase,
  datasetId: 0,
  stretch: 0,
  place: 0,
  given: 0,
});

const PHASES = ["event", "rows", "past"] as const;

/** It goes up when a type or key changes in one of the datasets up to this id. */
const revisionUpTo = (tables: readonly Table[], lastId: number): number =>
  tables.reduce((sum, { id, revision }) => sum + (id <= lastId ? revision : 0), 0);

export function toCursor(tables: readonly Table[], position: FeedPosition): Value[] {
  const { seq, phase, datasetId, stretch, place, given } = position;
  const lastId = Math.max(...tables.map(({ id }) => id));
  return [seq, PHASES.indexOf(phase), datasetId, stretch, place, given, lastId, revisionUpTo(tables, lastId)];
}

export function fromCursor(tables: readonly Table[], cursor: readonly Value[]): FeedPosition {
  const [seq, phase, datasetId, stretch, , given, lastId, revision] = cursor.map(Number);
  if (revision !== revisionUpTo(tables, lastId))
    throw feedGone("A column's type or the key has changed since this cursor was given.");
  return { seq, phase: PHASES[phase], datasetId, stretch, place: cursor[4] as Integer, given };
}

export const feedGone = (cause: string): RequestError =>
  new RequestError("STATE_GONE", `${cause} Empty your copy, and read the changes again with no \`after\`.`);
