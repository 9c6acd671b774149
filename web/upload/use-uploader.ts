import { useEffect, useRef, useState } from "preact/hooks";
import type { Client, ImportOptions } from "../../src/client/browser.js";
import { currentRoute, go, href } from "../route.js";
import { type Draft, readStart } from "./draft.js";

interface State extends Partial<Draft> {
  readonly sending?: { readonly sentBytes: number; readonly cancel: () => void };
  readonly error?: unknown;
  /** The import of an upload that ended while another view was shown. */
  readonly finishedId?: string;
}

export interface Uploader extends State {
  /** Files that came while another had its turn. */
  readonly waiting: readonly File[];
  /** Shows the first of these files in the preview, unless one is being sent. The others wait. */
  readonly take: (files: readonly File[], isSample?: boolean) => void;
  readonly forgetWaiting: () => void;
  readonly change: (changes: Partial<Draft>) => void;
  /** Shows a file that was sent in the preview again. */
  readonly reopen: (draft: Draft) => void;
  /** `once` has options that are meant for this one try. */
  readonly send: (draft: Draft, once?: ImportOptions) => Promise<void>;
  /** What each import of this tab came from, so that it can be sent again with another option. */
  readonly sent: ReadonlyMap<string, Draft>;
}

export function useUploader(client: Client): Uploader {
  const [state, setState] = useState<State>({});
  const [waiting, setWaiting] = useState<readonly File[]>([]);
  const sent = useRef(new Map<string, Draft>()).current;
  const isSending = state.sending !== undefined;

  useEffect(() => {
    const warn = (event: Event) => event.preventDefault();
    if (isSending) addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [isSending]);

  async function send(draft: Draft, once: ImportOptions = {}): Promise<void> {
    const { file, provider } = draft;
    const options = { ...draft.options, ...once, ...(draft.isSample && { dryRun: true }), background: true };
    const stop = new AbortController();
    const onProgress = ({ sentBytes = 0 }) =>
      setState({ ...draft, sending: { sentBytes, cancel: () => stop.abort() } });
    onProgress({});
    go(href("upload"));
    try {
      await readStart(file);
      const { id } = await client.uploadCsv(file, { provider, options, signal: stop.signal, onProgress });
      const isShown = currentRoute().view === "upload";
      sent.set(id, draft);
      setState({ provider, finishedId: isShown ? undefined : id });
      if (isShown) go(href(`imports/${id}`));
    } catch (error) {
      setState({ ...draft, error: stop.signal.aborted ? undefined : error });
    }
  }

  const change = (changes: Partial<Draft>) =>
    setState(({ file, provider, options, isSample }) => ({ file, provider, options, isSample, ...changes }));

  function reopen(draft: Partial<Draft>): void {
    change({ isSample: false, ...draft });
    go(href("upload"));
  }

  function take(files: readonly File[], isSample = false): void {
    setWaiting([...waiting.filter((file) => !files.includes(file)), ...files.slice(isSending ? 0 : 1)]);
    if (isSending) go(href("upload"));
    // How one file spells its dates says nothing about the next.
    else reopen({ file: files[0], isSample, options: { mode: state.options?.mode } });
  }

  return { ...state, waiting, sent, take, forgetWaiting: () => setWaiting([]), send, change, reopen };
}
