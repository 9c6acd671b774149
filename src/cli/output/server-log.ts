import pino, { type Logger } from "pino";
import { badInput } from "../../messages/errors.js";
import { inertJson } from "../../targets/terminal.js";
import { variable } from "../flags/common.js";

const MOST_WAITING_BYTES = 4 * 1024 * 1024;

/**
 * JSON lines on standard error. A reader that falls behind costs log lines, and never holds up the server.
 * pino's own destination will not do: it writes from a thread, which a full pipe blocks for good, and flushes on exit.
 */
export function serverLog(): Logger {
  const level = variable("LOG_LEVEL")?.toLowerCase() ?? "info";
  const known = [...Object.keys(pino.levels.values), "silent"];
  if (!known.includes(level)) throw badInput(`LOG_LEVEL is one of ${known.join(", ")}.`);
  const { stderr } = process;
  let dropped = 0;
  const write = (line: string) => {
    if (!stderr.writable || stderr.writableLength > MOST_WAITING_BYTES) dropped++;
    else stderr.write(inertJson(line));
  };
  const log = pino({ level }, { write });
  stderr.on("drain", () => {
    if (dropped > 0) log.warn({ dropped }, "log lines were dropped, since nothing read them");
    dropped = 0;
  });
  return log;
}
