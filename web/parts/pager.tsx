import { useRef } from "preact/hooks";
import type { Page } from "../../src/client/browser.js";
import { count } from "../format.js";

/** Where a page starts: its cursor, and how many entries come before it. */
export interface Place {
  readonly after?: string;
  readonly skipped: number;
}

export const START: Place = { skipped: 0 };

export const placeOf = (query: URLSearchParams): Place => ({
  after: query.get("after") ?? undefined,
  skipped: Number(query.get("skipped")) || 0,
});

export const placeQuery = ({ after, skipped }: Place) => ({ after, skipped: after && String(skipped) });

interface PagerProps {
  page: Page<unknown> & { totalCount: number };
  place: Place;
  busy: boolean;
  onMove: (place: Place) => void;
}

export function Pager({ page: { nodes, pageInfo, totalCount }, place, busy, onMove }: PagerProps) {
  // Cursors only lead forward, so the way back is remembered.
  const before = useRef(new Map<string | undefined, Place>()).current;
  const next = { after: pageInfo.endCursor ?? undefined, skipped: place.skipped + nodes.length };
  const forward = () => {
    before.set(next.after, place);
    onMove(next);
  };
  if (!place.after && !pageInfo.hasNextPage) return null;
  return (
    <div class="spread">
      <span class="muted">
        {count(place.skipped + 1)}–{count(next.skipped)} of {count(totalCount)}
      </span>
      <div class="actions">
        <button type="button" disabled={!place.after} onClick={() => onMove(before.get(place.after) ?? START)}>
          {!place.after || before.has(place.after) ? "Previous" : "First page"}
        </button>
        <button type="button" disabled={!pageInfo.hasNextPage} aria-disabled={busy} onClick={() => busy || forward()}>
          Next
        </button>
      </div>
    </div>
  );
}
