import type { ComponentChildren } from "preact";
import { ClientError } from "../../src/client/browser.js";
import { bytes } from "../format.js";
import { plainWords } from "../plain-words.js";
import { signOut } from "../session.js";

export type Tone = "good" | "warn" | "bad" | "busy" | "plain";

interface Titled {
  title: string;
  children?: ComponentChildren;
}

export function Notice({ tone, title, children }: Titled & { tone: Tone }) {
  return (
    <div class={`notice ${tone}`} role={tone === "bad" ? "alert" : "status"}>
      <strong>{title}</strong>
      {children}
    </div>
  );
}

export function Empty({ title, children }: Titled) {
  return (
    <div class="card empty">
      <h2>{title}</h2>
      <p class="muted">{children}</p>
    </div>
  );
}

export function Loading({ text = "Loading…" }: { text?: string }) {
  return (
    <p class="loading muted" role="status">
      {text}
    </p>
  );
}

export function Failure({ error, retry, children }: { error: unknown; retry?: () => void } & Omit<Titled, "title">) {
  const code = error instanceof ClientError ? error.code : undefined;
  const [label, act] = code === "UNAUTHENTICATED" ? ["Sign in again", signOut] : ["Try again", retry];
  return (
    <Notice tone="bad" title={code === "NETWORK_ERROR" ? "The server cannot be reached" : "That did not work"}>
      <p>{plainWords(error instanceof Error ? error.message : String(error))}</p>
      {(act || children) && (
        <div class="actions">
          {act && (
            <button type="button" onClick={act}>
              {label}
            </button>
          )}
          {children}
        </div>
      )}
    </Notice>
  );
}

interface ProgressProps {
  label: string;
  done: number;
  total: number | null;
  children: ComponentChildren;
}

export function Progress({ label, done, total, children }: ProgressProps) {
  return (
    <div class="card">
      <div class="spread">
        <div>
          <strong role="status">{label}</strong>
          <p class="muted">{total ? `${bytes(done)} of ${bytes(total)}` : bytes(done)}</p>
        </div>
        {children}
      </div>
      <progress aria-label={label} {...(total ? { value: done, max: total } : {})} />
    </div>
  );
}
