import { useState } from "preact/hooks";
import type { Import } from "../../src/client/browser.js";
import { titleOf } from "../causes.js";
import { count, counted } from "../format.js";
import { effectOf, isLive, STATUSES } from "../imports/status.js";
import { Action } from "../parts/action.js";
import { Fold } from "../parts/fold.js";
import { Failure, Loading, Notice } from "../parts/states.js";
import { href } from "../route.js";
import { useSession } from "../session.js";
import { useLoad } from "../use-load.js";
import { type Cursor, cellAt, Grid } from "./grid.js";
import { readRejected } from "./rejected-file.js";
import { ReplaceForm } from "./replace-form.js";
import { type Source, send } from "./requests.js";
import {
  type Entry,
  headings,
  isChecking,
  isReady,
  joinCells,
  needsWork,
  replaceAll,
  setCell,
  withCells,
} from "./sheet.js";
import { useEntries } from "./use-entries.js";

const PAGE = 10;

/** Lets a person correct the records that a live import rejected, and send them as a file of corrections. */
export function Corrections({ of, onSent }: { of: Import; onSent: () => void }) {
  const { client } = useSession();
  const { data: file, error, reload } = useLoad((call) => readRejected(client, of.id, call), [of.id]);
  return (
    <section class="card" aria-label="Correct the rejected records">
      <div>
        <h2>Correct the rejected records</h2>
        <p class="muted">
          Type over a marked cell, and it is checked at once.{" "}
          <span class="keys">Enter goes to the next problem, the arrows move, and Escape restores a cell.</span>
        </p>
      </div>
      <LaterFile of={of} />
      {error ? (
        <Failure error={error} retry={reload} />
      ) : file ? (
        <Editor source={{ client, of, file }} onSent={onSent} />
      ) : (
        <Loading />
      )}
    </section>
  );
}

/** A later file may already have these records, and sending them now would double them or put old values back. */
function LaterFile({ of }: { of: Import }) {
  const { client } = useSession();
  const { data } = useLoad((call) => client.imports({ provider: of.provider, first: 20 }, call), [of.id]);
  const later = data?.nodes.find((one) => isLive(one) && Number(one.id) > Number(of.id));
  if (!later) return null;
  return (
    <Notice tone="warn" title="A later file has been loaded since">
      <p>
        Check that <a href={href(`imports/${later.id}`)}>{later.fileName}</a> did not already bring these records.
      </p>
    </Notice>
  );
}

function Editor({ source, onSent }: { source: Source; onSent: () => void }) {
  const { file, of } = source;
  const [cursor, setCursor] = useState<Cursor>({ index: 0 });
  const start = cursor.index - (cursor.index % PAGE);
  const { entries, setEntries, swap, settle, error, retry } = useEntries(source, start, start + PAGE);
  /** What the last Replace all changed: each record's cells after it, and before. */
  const [replaced, setReplaced] = useState<Map<readonly string[], readonly string[]>>();
  const [result, setResult] = useState<Import | "sending">();
  const [ready, checking, open] = [isReady, isChecking, needsWork].map((test) => entries.filter(test));
  const current = entries[cursor.index];
  const cell = cellAt(cursor, current);
  const isLocked = result === "sending";
  const isShifted = file.names.length > 0 && current.cells.length > file.names.length;
  const maySend = ready.length > 0 && checking.length === 0;

  const move = (to: Cursor) => setCursor({ ...to, index: Math.max(0, Math.min(to.index, entries.length - 1)) });
  const change = (entry: Entry, cells: readonly string[]) =>
    setEntries((all) => all.with(entry.index, withCells(file, all[entry.index], cells)));
  const edit = (entry: Entry, at: number, text = file.records[entry.index].cells[at] ?? "") =>
    change(entry, setCell(entry.cells, at, text));

  function nextProblem(): void {
    const further = (current.problems ?? current.earlier)?.find((problem) => problem.cell > cell);
    const next = open.find(({ index }) => index > cursor.index) ?? open[0];
    if (further) move({ index: cursor.index, cell: further.cell, pulls: true });
    else if (next) move({ index: next.index, pulls: true });
  }

  function replace(at: number, find: string, put: string): void {
    if (isLocked) return;
    const after = replaceAll(file, entries, at, find, put);
    const changed = after.filter((entry) => entry !== entries[entry.index]);
    setReplaced(new Map(changed.map(({ index, cells }) => [cells, entries[index].cells])));
    setEntries(after);
  }

  function undoReplace(): void {
    const undone = entries.flatMap((entry): [Entry, Entry][] => {
      const before = replaced?.get(entry.cells);
      return before ? [[entry, withCells(file, entry, before)]] : [];
    });
    swap(new Map(undone));
    setReplaced(undefined);
  }

  async function sendReady(): Promise<void> {
    setReplaced(undefined);
    setResult("sending");
    const sent = await send(source, ready).finally(() => setResult(undefined));
    settle(sent.after);
    setResult(sent.result);
    onSent();
  }

  const tally = [
    `${count(open.length)} to correct`,
    checking.length > 0 && `${count(checking.length)} being checked`,
    `${count(ready.length)} ready`,
  ];
  return (
    <>
      {entries.length < of.rejectedCount && (
        <p class="muted">
          These are the first {count(entries.length)} of {count(of.rejectedCount)}. The download below has them all.
        </p>
      )}
      {entries.length > 1 && (
        <Fold summary="Find and replace">
          <ReplaceForm names={headings(file.names, entries)} start={cell} onReplace={replace} />
          <p role="status">
            {replaced && `${counted(replaced.size, "record")} changed. `}
            {replaced && replaced.size > 0 && (
              <button type="button" class="link" onClick={undoReplace}>
                Undo
              </button>
            )}
          </p>
        </Fold>
      )}
      <Grid
        names={file.names}
        entries={entries.slice(start, start + PAGE)}
        cursor={cursor}
        isLocked={isLocked}
        onMove={move}
        onNextProblem={nextProblem}
        onEdit={edit}
      />
      {error !== undefined && <Failure error={error} retry={retry} />}
      <div class="spread">
        <div class="actions">
          <Action class="primary" isOff={!maySend} run={sendReady}>
            Send {maySend ? counted(ready.length, "corrected record") : "corrected records"}
          </Action>
          <span class="muted" role="status">
            {tally.filter(Boolean).join(" · ")}
          </span>
        </div>
        <div class="actions">
          {isShifted && cell < current.cells.length - 1 && !current.isSent && (
            <button
              type="button"
              disabled={isLocked}
              onClick={() => change(current, joinCells(current.cells, cell, file.delimiter))}
            >
              Join “{current.cells[cell].slice(0, 12)}” with the next cell
            </button>
          )}
          {entries.length > PAGE && (
            <>
              <span class="muted">
                {count(start + 1)}–{count(Math.min(start + PAGE, entries.length))} of {count(entries.length)}
              </span>
              <button type="button" disabled={start === 0} onClick={() => move({ index: start - PAGE })}>
                Earlier
              </button>
              <button
                type="button"
                disabled={start + PAGE >= entries.length}
                onClick={() => move({ index: start + PAGE })}
              >
                Later
              </button>
            </>
          )}
        </div>
      </div>
      {result && result !== "sending" && <Result of={result} />}
    </>
  );
}

function Result({ of }: { of: Import }) {
  const title = isLive(of)
    ? `${counted(of.rowCount, "correction")} loaded: ${effectOf(of)}`
    : of.error
      ? titleOf(of.error.code)
      : `Your corrections were sent: ${STATUSES[of.status][0].toLowerCase()}`;
  return (
    <Notice tone={of.error ? "bad" : of.rejectedCount > 0 ? "warn" : "good"} title={title}>
      {of.rejectedCount > 0 && <p>{count(of.rejectedCount)} rejected again. The grid has the reason.</p>}
      <a href={href(`imports/${of.id}`)}>See import {of.id}</a>
    </Notice>
  );
}
