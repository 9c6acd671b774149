// A line on standard error that is written over and over.

const CLEAR = "\r\x1b[K";

export const hasTerminal = (): boolean => process.stderr.isTTY && process.env.TERM !== "dumb";

export function rewriteLine(line: string): void {
  process.stderr.write(CLEAR + line.slice(0, (process.stderr.columns || 80) - 1));
}
