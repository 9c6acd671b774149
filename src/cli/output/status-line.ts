import { hasTerminal, rewriteLine } from "./terminal-line.js";

const TERMINAL_MS = 100;
const LOG_MS = 5000;

/** Shows how long work is getting on, on standard error: in place on a terminal, and as a line now and then in a log. */
export async function withStatusLine<T>(
  isWanted: boolean,
  work: (show: (line: string) => void) => Promise<T>,
): Promise<T> {
  const isTerminal = hasTerminal();
  let nextAt = 0;
  try {
    return await work((line) => {
      if (!isWanted || performance.now() < nextAt) return;
      nextAt = performance.now() + (isTerminal ? TERMINAL_MS : LOG_MS);
      if (isTerminal) rewriteLine(line);
      else process.stderr.write(`${line}\n`);
    });
  } finally {
    if (isTerminal && nextAt > 0) rewriteLine("");
  }
}
