import type { JSX } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { Table } from "../parts/table.js";
import { plainWords } from "../plain-words.js";
import { type Entry, headings, isChecking, isReady } from "./sheet.js";

/** The cell that the keyboard is at. Without `cell`, it is the record's first bad one. */
export interface Cursor {
  readonly index: number;
  readonly cell?: number;
  /** Whether the focus has yet to follow. */
  readonly pulls?: boolean;
}

export const cellAt = ({ cell }: Cursor, { problems }: Entry): number =>
  cell ?? problems?.find((problem) => problem.cell >= 0)?.cell ?? 0;

interface Props {
  names: readonly string[];
  /** The entries of one page. */
  entries: readonly Entry[];
  cursor: Cursor;
  isLocked: boolean;
  onMove: (cursor: Cursor) => void;
  onNextProblem: () => void;
  /** Without `text`, the cell goes back to what the file had. */
  onEdit: (entry: Entry, cell: number, text?: string) => void;
}

const [NARROWEST, WIDEST, MOST_LINES] = [4, 28, 4];

/** The grid is one stop for the Tab key. Within it, the arrows move as they do in a spreadsheet. */
export function Grid({ names, entries, cursor, isLocked, onMove, onNextProblem, onEdit }: Props) {
  const id = useId();
  const active = useRef<HTMLTextAreaElement>(null);
  const current = entries.find(({ index }) => index === cursor.index) ?? entries[0];
  const labels = headings(names, entries);
  const width = labels.length;
  const sizes = labels.map((_, at) =>
    Math.min(WIDEST, Math.max(NARROWEST, ...entries.map(({ cells }) => (cells[at]?.length ?? 0) + 1))),
  );
  const activeCell = Math.min(cellAt(cursor, current), width - 1);

  useLayoutEffect(() => {
    // Which cell is the bad one is known only once the record has been checked.
    if (!cursor.pulls || (cursor.cell === undefined && !current.problems)) return;
    active.current?.focus();
    active.current?.select();
  });

  // On a narrow screen, the first bad cell may lie far to the side. The page itself is not moved.
  const isChecked = current.problems !== undefined;
  const hasShownFirst = useRef(false);
  useLayoutEffect(() => {
    const box = active.current?.closest(".scroll");
    if (!isChecked || hasShownFirst.current || !active.current || !box) return;
    hasShownFirst.current = true;
    box.scrollLeft += Math.max(0, active.current.getBoundingClientRect().right - box.getBoundingClientRect().right);
  }, [isChecked]);

  function onKeyDown(event: JSX.TargetedKeyboardEvent<HTMLTextAreaElement>, entry: Entry, cell: number): void {
    if (event.isComposing || event.shiftKey || event.altKey || event.ctrlKey || event.metaKey) return;
    const { selectionStart, selectionEnd, value } = event.currentTarget;
    const move = (down: number, right: number) => () =>
      onMove({ index: entry.index + down, cell: Math.max(0, Math.min(cell + right, width - 1)), pulls: true });
    const keys: Record<string, false | (() => void)> = {
      ArrowUp: move(-1, 0),
      ArrowDown: move(1, 0),
      PageUp: move(-entries.length, 0),
      PageDown: move(entries.length, 0),
      ArrowLeft: selectionStart === 0 && move(0, -1),
      ArrowRight: selectionEnd === value.length && move(0, 1),
      Enter: onNextProblem,
      Escape: !entry.isSent && !isLocked && (() => onEdit(entry, cell)),
    };
    const act = keys[event.key];
    if (!act) return;
    event.preventDefault();
    act();
  }

  return (
    <Table label="Rejected records" class="grid" head={["Line", ...labels]}>
      {entries.map((entry) => {
        const problems = entry.isSent ? [] : (entry.problems ?? entry.earlier ?? []);
        const [tone, text] = verdictOn(entry);
        return [
          <tr key={entry.index} class={tone}>
            <th scope="row">{entry.line}</th>
            {labels.map((label, cell) => {
              const isActive = entry === current && cell === activeCell;
              return (
                <td key={cell}>
                  <textarea
                    ref={isActive ? active : undefined}
                    rows={Math.min((entry.cells[cell] ?? "").split("\n").length, MOST_LINES)}
                    cols={sizes[cell]}
                    wrap="off"
                    spellcheck={false}
                    autocapitalize="off"
                    tabIndex={isActive ? 0 : -1}
                    readOnly={entry.isSent || isLocked}
                    aria-label={`${label}, line ${entry.line}`}
                    aria-invalid={problems.some((problem) => problem.cell === cell)}
                    aria-describedby={`${id}-${entry.index}`}
                    value={entry.cells[cell] ?? ""}
                    onFocus={() => onMove({ index: entry.index, cell })}
                    onInput={(event) => onEdit(entry, cell, event.currentTarget.value)}
                    onKeyDown={(event) => onKeyDown(event, entry, cell)}
                  />
                </td>
              );
            })}
          </tr>,
          <tr key={`${entry.index} verdict`} class={`verdict ${tone}`}>
            <td colSpan={width + 1}>
              <p id={`${id}-${entry.index}`}>{text}</p>
            </td>
          </tr>,
        ];
      })}
    </Table>
  );
}

function verdictOn(entry: Entry): [tone: string, text: string] {
  if (entry.isSent) return ["plain", "Sent."];
  if (isReady(entry)) return ["good", "Ready to send."];
  if (isChecking(entry)) return ["plain", "Checking…"];
  return ["bad", entry.problems?.map(({ text }) => text).join(" ") ?? plainWords(entry.reason)];
}
