const STOP = 0;
const UNREAD = 1;
/** Chunks that a thread may send ahead of their reader. */
const MOST_UNREAD = 2;

/**
 * Steers one request. It is shared memory, since a thread reads no messages while it works, and better-sqlite3 cannot
 * interrupt a statement.
 */
export type Control = Int32Array;

export const newControl = (): Control => new Int32Array(new SharedArrayBuffer(8));

export function stop(control: Control): void {
  Atomics.store(control, STOP, 1);
}

export function throwIfStopped(control: Control | undefined): void {
  if (control && Atomics.load(control, STOP) !== 0) throw new Error("The query was stopped.");
}

/** Blocks the thread until its reader has room for one more chunk. */
export function awaitRoom(control: Control): void {
  while (Atomics.load(control, UNREAD) >= MOST_UNREAD) Atomics.wait(control, UNREAD, MOST_UNREAD);
  throwIfStopped(control);
  Atomics.add(control, UNREAD, 1);
}

export function chunkWasRead(control: Control): void {
  Atomics.sub(control, UNREAD, 1);
  Atomics.notify(control, UNREAD);
}
