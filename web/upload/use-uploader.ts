import { useEffect, useRef, useState } from "preact/hooks";
import type { Client } from "../../src/client/browser.js";
import { currentRoute, go, href } from "../route.js";
import { type Draft, readStart } from "./draft.js";

interface State extends Partial<Draft> {
  readonly sending?: { readonly sentBytes: number; readonly cancel: () => void };
  readonly error?: unknown;
  /** The import of an upload that ended while another view was shown. */
  readonly finishedId?: string;
}

export interface Uploader extends State {
  readonly change: (changes: Partial<Draft>) => void;
  readonly send: (draft: Draft) => Promise<void>;
  /** What each import of this tab came from, so that it can be sent again with another option. */
  readonly sent: ReadonlyMap<string, Draft>;
}

export function useUploader(client: Client): Uploader {
  const [state, setState] = useState<State>({});
  const sent = useRef(new Map<string, Draft>()).current;
  const isSending = state.sending !== undefined;

  useEffect(() => {
    const warn = (event: Event) => event.preventDefault();
    if (isSending) addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [isSending]);

  async function send(draft: Draft): Promise<void> {
    const { file, provider, options } = draft;
    const stop = new AbortController();
    const onProgress = ({ sentBytes = 0 }) =>
      setState({ ...draft, sending: { sentBytes, cancel: () => stop.abort() } });
    onProgress({});
    go(href("upload"));
    try {
      await readStart(file);
      const request = { provider, options: { ...options, background: true }, signal: stop.signal, onProgress };
      const { id } = await client.uploadCsv(file, request);
      const isShown = currentRoute().view === "upload";
      sent.set(id, draft);
      setState({ provider, finishedId: isShown ? undefined : id });
      if (isShown) go(href(`imports/${id}`));
    } catch (error) {
      // `force` was meant for that one try.
      setState({ ...draft, options: { ...options, force: undefined }, error: stop.signal.aborted ? undefined : error });
    }
  }

  const change = (changes: Partial<Draft>) =>
    setState(({ file, provider, options }) => ({ file, provider, options, ...changes }));
  return { ...state, sent, send, change };
}
