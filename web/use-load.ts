import { useEffect, useState } from "preact/hooks";

export interface Loaded<Data> {
  /** The last result stays while the next loads, so that the page does not jump. */
  readonly data?: Data;
  readonly error?: unknown;
  readonly loading: boolean;
  readonly reload: () => void;
}

/** Loads again whenever one of `inputs` changes, and drops the request that this makes stale. */
export function useLoad<Data>(load: (call: { signal: AbortSignal }) => Promise<Data>, inputs: unknown[]): Loaded<Data> {
  const [state, setState] = useState<Omit<Loaded<Data>, "reload">>({ loading: true });
  const [round, setRound] = useState(0);
  useEffect(() => {
    const stale = new AbortController();
    const { signal } = stale;
    setState(({ data }) => ({ data, loading: true }));
    load({ signal }).then(
      (data) => signal.aborted || setState({ data, loading: false }),
      (error) => signal.aborted || setState({ error, loading: false }),
    );
    return () => stale.abort();
  }, [...inputs, round]);
  return { ...state, reload: () => setRound((last) => last + 1) };
}

/** Loads again a while after each result, for as long as there is one. */
export function useRefresh(reload: () => void, result: unknown, milliseconds = 4000): void {
  useEffect(() => {
    const timer = result ? setTimeout(reload, milliseconds) : undefined;
    return () => clearTimeout(timer);
  }, [result]);
}
