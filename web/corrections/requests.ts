import type { CallOptions, Client, Import, Message } from "../../src/client/browser.js";
import { plainWords } from "../plain-words.js";
import { type RejectedFile, readRejected, writeCorrections } from "./rejected-file.js";
import type { Entry, Problem } from "./sheet.js";

/** The import whose records are being corrected. */
export interface Source {
  readonly client: Client;
  readonly of: Import;
  readonly file: RejectedFile;
}

/** A preview gives this many messages, and reads a megabyte. */
const [PREVIEW_MESSAGES, PREVIEW_CHARACTERS] = [100, 200_000];
const BATCH = 1000;

const SHIFTED =
  "This record has too many cells. If one was split in two, go to its first half and press Join. Otherwise empty the extra cells.";

/** Corrections are read as their file was, so that a record means the same whichever others it is sent with. */
function requestFor({ provider, mode, files, fileName }: Import) {
  const shared = <Value>(values: (Value | null)[]) => {
    const known = new Set(values.filter((value) => value !== null));
    return known.size === 1 ? [...known][0] : undefined;
  };
  const dateOrder = shared(files.map((file) => file.dateOrder));
  const decimalMark = shared(files.map((file) => file.decimalMark));
  const name = `${(fileName ?? "file").replace(/(-corrected)?(\.\w+)?(\.gz)?$/, "")}-corrected.csv`;
  return { name, provider, options: { mode, dateOrder, decimalMark } };
}

/** A reason starts with the name of its column, if it has one. */
function problemOf(reason: string, columns: readonly (string | null)[]): Problem {
  return {
    text: plainWords(reason),
    cell: columns.findIndex((name) => name && [": ", " ("].some((next) => reason.startsWith(name + next))),
  };
}

/** Where there were more messages than a preview gives, nothing is known from the last one's line on. */
function firstUntoldLine(messages: readonly Message[]): number {
  const capped = messages.findIndex(({ code }) => code === "MESSAGES_CAPPED");
  if (capped < 0 && messages.length < PREVIEW_MESSAGES) return Number.POSITIVE_INFINITY;
  return Math.max(0, ...messages.slice(0, capped < 0 ? undefined : capped).map(({ line }) => line ?? 0));
}

/** Has the server read the first of these entries, and gives back those that it judged, at least one. */
export async function check(source: Source, entries: readonly Entry[], call: CallOptions): Promise<Map<Entry, Entry>> {
  const { client, of, file } = source;
  let size = 0;
  const batch = entries.slice(0, BATCH).filter(({ cells }, at) => {
    size += cells.join().length;
    return at === 0 || size < PREVIEW_CHARACTERS;
  });
  const { blob, lines } = writeCorrections(file, batch);
  const preview = await client.previewCsv(blob, { ...requestFor(of), ...call });
  const { error, messages } = preview;
  const columns = file.names.map((name, at) => preview.file.mapping[at]?.column ?? name);
  const toProblem = ({ code, text, column, value }: Message, { cells }: Entry): Problem => {
    if (code === "TOO_MANY_CELLS" && columns.length > 0) return { text: SHIFTED, cell: columns.length };
    // A column that an expression fills has no cell of its own, but its value may show which it came from.
    const places = [
      columns.indexOf(column ?? ""),
      file.names.indexOf(column ?? ""),
      value ? cells.findIndex((cell) => cell.trim() === value) : -1,
    ];
    return { text: plainWords(text.replace(/^Line \d+[,:] /, "")), cell: places.find((at) => at >= 0) ?? -1 };
  };
  if (error && error.code !== "NO_VALID_ROWS" && error.code !== "TOO_MANY_REJECTED") {
    // One record kept the others from being read, such as with a date that reads two ways.
    const entry = batch[lines.indexOf(error.line ?? 0)];
    if (!entry) throw new Error(error.text);
    return new Map([[entry, { ...entry, problems: [toProblem(error, entry)] }]]);
  }
  const unsure = firstUntoldLine(messages);
  const judged = batch.flatMap((entry, at): [Entry, Entry][] => {
    if (at > 0 && lines[at] >= unsure) return [];
    const found = messages
      .filter(({ line, severity }) => line === lines[at] && severity === "ERROR")
      .map((problem) => toProblem(problem, entry));
    // A preview does not check keys, so what the import said of an untouched record still holds.
    const problems = found.length > 0 || entry.isEdited ? found : [problemOf(entry.reason, columns)];
    return [[entry, { ...entry, problems }]];
  });
  return new Map(judged);
}

/** Sends entries as one file, and gives its import and each entry as it then stands: sent, or rejected again. */
export async function send({ client, of, file }: Source, entries: readonly Entry[]) {
  const { blob, lines } = writeCorrections(file, entries);
  const request = requestFor(of);
  let result = await client.uploadCsv(blob, { ...request, options: { ...request.options, background: true } });
  // Behind an import that awaits review, it may wait for days.
  for await (result of client.follow(result.id)) if (result.status === "QUEUED" && result.waitsFor) break;
  const again = result.rejectedUrl ? (await readRejected(client, result.id)).records : [];
  const reasons = new Map(again.map(({ line, reason }) => [line, reason]));
  const isTaken = result.status !== "FAILED" && result.status !== "CANCELLED";
  const after = entries.map((entry, at): [Entry, Entry] => {
    const reason = reasons.get(lines[at]);
    return [entry, reason ? { ...entry, problems: [problemOf(reason, file.names)] } : { ...entry, isSent: isTaken }];
  });
  return { result, after: new Map(after) };
}
