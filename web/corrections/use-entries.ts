import { useEffect, useRef, useState } from "preact/hooks";
import { check, type Source } from "./requests.js";
import { type Entry, isChecking, restoreWork, saveWork } from "./sheet.js";

const TYPING_MS = 200;

/** The grid's records. Those on show from `start` to `end`, and all that were edited, are checked in the background. */
export function useEntries(source: Source, start: number, end: number) {
  const key = `csv-intake corrections ${location.pathname} ${source.of.id} ${source.of.createdAt}`;
  const [entries, setEntries] = useState<readonly Entry[]>(() => restoreWork(key, source.file));
  const [error, setError] = useState<unknown>();
  /** Swaps entries for their successors, unless they have been edited since. */
  const swap = (next: ReadonlyMap<Entry, Entry>) => setEntries((all) => all.map((entry) => next.get(entry) ?? entry));
  const isAnswer = useRef(false);

  useEffect(() => {
    const shown = entries.slice(start, end).filter(({ problems, isSent }) => !problems && !isSent);
    const unchecked = [...new Set([...shown, ...entries.filter(isChecking)])];
    const wait = isAnswer.current || !unchecked.some(isChecking) ? 0 : TYPING_MS;
    isAnswer.current = false;
    if (unchecked.length === 0 || error) return;
    const stale = new AbortController();
    const { signal } = stale;
    const ask = () =>
      check(source, unchecked, { signal }).then(
        (judged) => {
          isAnswer.current = true;
          swap(judged);
        },
        (cause) => signal.aborted || setError(cause),
      );
    const timer = setTimeout(ask, wait);
    return () => {
      clearTimeout(timer);
      stale.abort();
    };
  }, [entries, start, error]);

  const latest = useRef(entries);
  latest.current = entries;
  useEffect(() => {
    const save = () => saveWork(key, latest.current);
    addEventListener("pagehide", save);
    return () => {
      removeEventListener("pagehide", save);
      save();
    };
  }, []);

  /** Notes what became of entries that were sent, even if the grid has been left meanwhile. */
  function settle(next: ReadonlyMap<Entry, Entry>): void {
    swap(next);
    saveWork(
      key,
      latest.current.map((entry) => next.get(entry) ?? entry),
    );
  }

  return { entries, setEntries, swap, settle, error, retry: () => setError(undefined) };
}
