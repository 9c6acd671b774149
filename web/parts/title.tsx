import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";

/** A view's heading. It takes the focus, so that keyboards and screen readers start there. */
export function Title({ text, children }: { text: string; children?: ComponentChildren }) {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    document.title = `${text} · csv-intake`;
    if (!document.activeElement?.closest("main")) heading.current?.focus();
  }, [text]);
  return (
    <div class="title">
      <h1 ref={heading} tabIndex={-1}>
        {text}
      </h1>
      {children && <p class="muted">{children}</p>}
    </div>
  );
}
