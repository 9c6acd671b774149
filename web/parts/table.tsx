import type { ComponentChildren } from "preact";
import type { ColumnType } from "../../src/client/browser.js";
import { valueText } from "../format.js";

interface TableProps {
  label: string;
  /** Plain names, or the header's own cells. */
  head: readonly ComponentChildren[];
  busy?: boolean;
  class?: string;
  children: ComponentChildren;
}

export function Table({ label, head, busy, children, ...look }: TableProps) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard can scroll only what it can focus
    <section class="scroll" aria-label={label} aria-busy={busy} tabIndex={0}>
      <table {...look}>
        <thead>
          <tr>{head.map((cell) => (typeof cell === "string" ? <th key={cell}>{cell}</th> : cell))}</tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </section>
  );
}

/** The header of a column of buttons. */
export const ACTIONS = (
  <th>
    <span class="unseen">Actions</span>
  </th>
);

export const alignment = (type: ColumnType): string => (type === "INTEGER" || type === "DECIMAL" ? "number" : "");

/** A cell may hold a megabyte, which would make the table slow to draw. */
const MOST_SHOWN = 1000;
const FITS = 30;

export function Value({ value }: { value: unknown }) {
  if (value === null || value === undefined) return <span class="null" />;
  const text = valueText(value).slice(0, MOST_SHOWN);
  return (
    <span class="value" title={text.length > FITS ? text : undefined}>
      {text}
    </span>
  );
}
