import { tmpdir } from "node:os";
import { bytesOf, type SourceFile } from "../../files/source-file.js";
import { type FileStart, withStart } from "../../formats/file-start.js";
import { buildLayout } from "../../imports/layouts.js";
import { loadWithoutDatabase, type Outcome, schemaless } from "../../imports/without-database.js";
import { ImportFailure } from "../../messages/errors.js";
import type { Message } from "../../messages/message.js";
import { planImport } from "../../pipeline/import-plan.js";
import type { ImportOptions } from "../../settings/import-options.js";
import { parseSettings } from "../../settings/load.js";
import { providerFor } from "../../settings/settings.js";
import type { Target } from "../../targets/target.js";
import type { Spelling } from "../../values/conventions.js";
import { type FoundColumns, findColumns } from "./find-columns.js";
import { type Guess, guessType } from "./guess-type.js";

const SAMPLE_BYTES = 2 * 1024 * 1024;
/** A compressed sample can hold many more than a plain one. */
const SAMPLE_RECORDS = 50_000;
const KEY_NAME = /(\b|_)(key|code|sku|vin|number|no)$|id$/i;

export interface StudiedColumn extends Guess {
  readonly name: string;
}

export interface Study {
  readonly columns: readonly StudiedColumn[];
  /** The keys of the provider `default`. */
  readonly habits: object;
  /** What the sample showed of its dates and numbers. */
  readonly spelling: Spelling;
  /** A column that is filled and different in every record. */
  readonly key?: string;
  readonly recordCount: number;
  /** What was guessed, for the settings and the terminal. */
  readonly remarks: readonly string[];
}

/** Reads the sample just as `load` would with these columns. */
async function rehearse(
  head: FileStart,
  columns: readonly StudiedColumn[],
  habits: object,
  target?: Target,
): Promise<Outcome> {
  const datasets = { sample: { columns: columns.map(({ name, type }) => ({ name, type })) } };
  const settings = parseSettings(JSON.stringify({ datasets, providers: { default: habits } }));
  const layout = await buildLayout(providerFor(settings));
  const plan = planImport(layout, { allowEmpty: true }, [head.file]);
  return loadWithoutDatabase(plan, settings.limits, { partial: head.partial, target });
}

/** Works out a file's columns and their likely types from its start. */
export function studyFile(file: SourceFile, options: ImportOptions): Promise<Study> {
  const bytes = bytesOf(file, new AbortController().signal);
  const bounds = { size: SAMPLE_BYTES, limits: schemaless().limits, tempDir: tmpdir() };
  return withStart({ name: file.name, bytes }, bounds, (head) => study(head, options));
}

async function study(head: FileStart, options: ImportOptions): Promise<Study> {
  const { names, unnamedAtEnd, judged, remarks } = await findColumns(head, options);
  const given = Object.fromEntries(Object.entries(judged).filter(([, value]) => value !== undefined));
  const pinned = { ...options, ...given };
  const records = await readAsText(head, names, pinned);
  const cells = names.map((name) => records.flatMap((values) => (values[name] as string | null) ?? []));
  const width = cells.findLastIndex((filled, at) => filled.length > 0 || at < names.length - unnamedAtEnd) + 1;
  const columns: StudiedColumn[] = names.slice(0, width).map((name, at) => ({
    name,
    ...guessType(name, cells[at], options, judged.delimiter === ","),
  }));
  const settled = await settle(head, columns, pinned);
  const { dateOrder, decimalMark } = settled.files[0];
  const habits = await leastHabits(head, columns, options, judged, settled);
  // Imports do not tell what the settings have them pass over.
  if (options.headerLine === undefined && "headerLine" in habits && habits.headerLine !== 1)
    remarks.push(
      `Imports start at line ${habits.headerLine}, which was taken for the header. If it is not, run this with --header-line and --force.`,
    );
  const isKey = ({ type }: Guess, at: number) =>
    (type === "text" || type === "integer") && records.length > 1 && new Set(cells[at]).size === records.length;
  const keys = columns.filter(isKey);
  const key = (keys.find(({ name }) => KEY_NAME.test(name)) ?? keys[0])?.name;
  return { columns, habits, spelling: { dateOrder, decimalMark }, key, recordCount: records.length, remarks };
}

async function readAsText(head: FileStart, names: readonly string[], habits: object) {
  const accepted: Record<string, unknown>[] = [];
  const collector: Target = {
    modes: ["APPEND"],
    async write(documents) {
      if (accepted.length < SAMPLE_RECORDS) accepted.push(...documents.map(({ body }) => body));
      return [];
    },
  };
  const columns = names.map((name): StudiedColumn => ({ name, type: "text" }));
  const { error } = await rehearse(head, columns, habits, collector);
  // Read again with no target, so that the error does not speak of one.
  const failure = error && (await rehearse(head, columns, habits)).error;
  if (failure) throw ImportFailure.from(failure);
  return accepted;
}

/** What an import finds by itself is left out of the settings, since the next file's preamble may be longer. */
async function leastHabits(
  head: FileStart,
  columns: readonly StudiedColumn[],
  options: ImportOptions,
  judged: FoundColumns["judged"],
  wanted: Outcome,
): Promise<object> {
  const gist = ({ files: [{ sheet, delimiter, headerLine }], rowCount, rejectedCount }: Outcome) =>
    JSON.stringify([sheet, delimiter, headerLine, rowCount, rejectedCount]);
  let habits = judged.header === false ? { ...options, header: false } : options;
  for (const name of ["sheet", "delimiter", "unitLines", "headerLine"] as const) {
    if (judged[name] === undefined) continue;
    const found = await rehearse(head, columns, habits);
    if (gist(found) === gist(wanted)) break;
    const isFound = (name === "sheet" || name === "delimiter") && found.files[0][name] === judged[name];
    if (!isFound) habits = { ...habits, [name]: judged[name] };
  }
  return habits;
}

/** Each column was judged alone, but a file has one way to write dates and numbers. Columns that break it become text. */
async function settle(head: FileStart, columns: StudiedColumn[], habits: object): Promise<Outcome> {
  for (;;) {
    const outcome = await rehearse(head, columns, habits);
    const faults = outcome.summary.filter(
      ({ severity, code }) => severity === "ERROR" && /^(BAD_VALUE|AMBIGUOUS_)/.test(code),
    );
    let isChanged = false;
    for (const [at, { name, type }] of columns.entries()) {
      const fault = faults.find(({ column, dataset }) => column === name && dataset !== undefined);
      if (!fault || type === "text") continue;
      columns[at] = { name, type: "text", remark: `would be ${type}, ${hindrance(fault.example)}` };
      isChanged = true;
    }
    if (!isChanged) return outcome;
  }
}

function hindrance({ code, line }: Message): string {
  if (code === "AMBIGUOUS_DATE") return "given --date-order DMY or MDY: its dates read both ways";
  return code === "AMBIGUOUS_NUMBER" ? "given --decimal-mark: its numbers read both ways" : `but for line ${line}`;
}
