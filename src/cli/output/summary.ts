import type { ImportResult, TargetResult } from "../../library/types.js";
import { counted, figure, type Message } from "../../messages/message.js";
import { exitCodeOf } from "../exit.js";
import { suggestionLines } from "../mapping.js";
import type { PlaceFlags } from "../place/place.js";
import { print, printJson } from "./print.js";
import { shellWord } from "./shell-text.js";

export type Result = ImportResult | TargetResult;

const MOST_LINES = 10;

function headline(result: Result): string {
  const name = result.dryRun ? "Dry run" : "id" in result ? `Import ${result.id}` : "Import";
  return `${name} ${result.status}: ${outcome(result)}`;
}

function outcome(result: Result): string {
  const { status, error, dryRun, rowCount, rejectedCount, skippedCount, unmatchedCount } = result;
  if (error) return withFile(result, error);
  const waitsFor = "id" in result ? result.waitsFor : undefined;
  if (waitsFor !== undefined && status === "QUEUED")
    return `the file is received, and is loaded once import ${waitsFor} has been approved or declined.`;
  if (waitsFor !== undefined && status === "DUPLICATE")
    return `this file already waits for review as import ${waitsFor}.`;
  if (status === "QUEUED") return "the file is received, and waits its turn.";
  if (status === "CANCELLED") {
    return "writtenCount" in result && !dryRun
      ? `at least ${counted(result.writtenCount, "document")} had been written, and a target cannot take an import back.`
      : "nothing was stored.";
  }
  if (status === "DUPLICATE") return "this file is already live, so nothing was changed. --force loads it again.";
  const others = {
    rejected: rejectedCount,
    skipped: skippedCount,
    "of no known type": unmatchedCount,
    ...("id" in result && {
      added: result.insertedCount,
      updated: result.updatedCount,
      unchanged: result.unchangedCount,
      deleted: result.deletedCount,
    }),
  };
  const counts = Object.entries(others).flatMap(([word, count]) => (count > 0 ? [`${figure(count)} ${word}`] : []));
  const written = "writtenCount" in result && !dryRun ? [`${counted(result.writtenCount, "document")} written`] : [];
  const all = [`${counted(rowCount, "record")} accepted`, ...counts, ...written].join(", ");
  if (status === "HELD") return `${all}. None of it is live until it is approved.`;
  return `${all}.${dryRun ? " Nothing was stored." : ""}`;
}

const withFile = ({ files }: Result, { file, text }: Message): string =>
  (files.length > 1 || files[0].archive) && file ? `${file}: ${text}` : text;

/** How an import ended, the first rejected lines, and one line for each other kind of message. */
export function summaryLines(result: Result, place: PlaceFlags = {}): string[] {
  const { error, messages, summary, status } = result;
  if (status === "DUPLICATE" || status === "CANCELLED") return [headline(result), ...nextSteps(result, place)];
  const errors = messages.filter(({ severity, text }) => severity === "ERROR" && text !== error?.text);
  const shown = errors.slice(0, MOST_LINES);
  const errorCount = summary.reduce((sum, { severity, count }) => sum + (severity === "ERROR" ? count : 0), 0);
  const unshown = errorCount - shown.length - (error ? 1 : 0);
  const notes = summary
    .filter(({ severity, code }) => severity !== "ERROR" && code !== "UNUSUAL")
    .map(({ severity, count, example }) => {
      const more = count > 1 ? ` (and ${figure(count - 1)} more like it)` : "";
      return `${severity === "WARNING" ? "warning" : "note"}: ${withFile(result, example)}${more}`;
    });
  const details = [
    ...("checks" in result ? result.checks.map(({ text }) => `unusual: ${text}`) : []),
    ...shown.map((said) => `rejected: ${withFile(result, said)}`),
    ...(unshown > 0 ? [`and ${counted(unshown, "more error")}`] : []),
    ...notes,
    ...suggestionLines(result),
  ];
  return [headline(result), ...details.map((line) => `  ${line}`), ...nextSteps(result, place)];
}

/** The commands that decide the held import, at the same place as this one. An address may hold a password. */
function nextSteps(result: Result, place: PlaceFlags): string[] {
  if (!("id" in result)) return [];
  const held = result.status === "HELD" ? result.id : result.waitsFor;
  if (held === undefined) return [];
  const flags = (["settings", "database", "server"] as const).flatMap((name) => {
    const value = place[name];
    return value === undefined ? [] : [` --${name} ${/\/\/.*@|password=/i.test(value) ? "URL" : shellWord(value)}`];
  });
  // A provider's own token may upload to a server, but not decide.
  const which = (held === result.id ? "it" : `import ${held}`) + (place.server ? ", as an admin" : "");
  return [
    `To publish ${which}: csv-intake approve ${held}${flags.join("")}`,
    `To discard ${which}: csv-intake decline ${held}${flags.join("")}`,
  ];
}

/** Prints how a load ended, and sets the exit code. A failure in words goes to standard error, as other errors do. */
export function finishLoad(
  result: Result,
  flags: PlaceFlags & { json?: boolean },
  stream: NodeJS.WriteStream = process.stdout,
): void {
  const hasFailed = result.status === "FAILED" || result.status === "CANCELLED";
  if (flags.json) printJson(result, stream);
  else print(summaryLines(result, flags), hasFailed ? process.stderr : stream);
  process.exitCode = exitCodeOf(result);
}
