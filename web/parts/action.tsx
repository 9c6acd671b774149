import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { Failure } from "./states.js";

interface Look {
  class?: string;
  children: ComponentChildren;
}

/** A button that waits for the server, and says so if that fails. */
export function Action({ run, isOff = false, ...look }: Look & { run: () => Promise<unknown>; isOff?: boolean }) {
  const [{ busy, error }, setState] = useState<{ busy?: boolean; error?: unknown }>({});
  const click = () => {
    if (busy || isOff) return;
    setState({ busy: true });
    run().then(
      () => setState({}),
      (cause) => setState({ error: cause }),
    );
  };
  return (
    <>
      <button type="button" aria-disabled={busy || isOff} onClick={click} {...look} />
      {error !== undefined && <Failure error={error} />}
    </>
  );
}

/** The address is asked for on the click, since its ticket lasts only five minutes. */
export function Download({ address, ...look }: Look & { address: () => Promise<string | null> }) {
  const run = async () => {
    const href = await address();
    if (!href) throw new Error("This file is no longer kept.");
    Object.assign(document.createElement("a"), { href, download: "" }).click();
  };
  return <Action run={run} {...look} />;
}
