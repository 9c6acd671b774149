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
import { findColumns } from "./find-columns.js";
import { type Guess, guessType } from "./guess-type.js";

const SAMPLE_BYTES = 2 * 1024 * 1024;
/** A compressed sample can hold many more than a plain one. */
const SAMPLE_RECORDS = 50_000;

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
  readonly remark?: string;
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
  const { names, delimiter, habits: needed, remark } = await findColumns(head, options);
  const habits = { ...options, ...needed };
  const accepted: Record<string, unknown>[] = [];
  const collector: Target = {
    modes: ["APPEND"],
    async write(documents) {
      if (accepted.length < SAMPLE_RECORDS) accepted.push(...documents.map(({ body }) => body));
      return [];
    },
  };
  const textColumns = names.map((name): StudiedColumn => ({ name, type: "text" }));
  const asText = await rehearse(head, textColumns, habits, collector);
  // Read again with no target, so that the error does not speak of one.
  const failure = asText.error && (await rehearse(head, textColumns, habits)).error;
  if (failure) throw ImportFailure.from(failure);

  const cells = names.map((name) => accepted.flatMap((values) => (values[name] as string | null) ?? []));
  const columns: StudiedColumn[] = names.map((name, at) => ({
    name,
    ...guessType(name, cells[at], options, delimiter === ","),
  }));
  const spelling = await settle(head, columns, habits);
  const isKey = ({ type }: Guess, at: number) =>
    (type === "text" || type === "integer") && accepted.length > 1 && new Set(cells[at]).size === accepted.length;
  return { columns, habits, spelling, key: columns.find(isKey)?.name, recordCount: accepted.length, remark };
}

/** Each column was judged alone, but a file has one way to write dates and numbers. Columns that break it become text. */
async function settle(head: FileStart, columns: StudiedColumn[], habits: object): Promise<Spelling> {
  for (;;) {
    const { summary, files } = await rehearse(head, columns, habits);
    const faults = summary.filter(({ severity, code }) => severity === "ERROR" && /^(BAD_VALUE|AMBIGUOUS_)/.test(code));
    let isChanged = false;
    for (const [at, { name, type }] of columns.entries()) {
      const fault = faults.find(({ column, dataset }) => column === name && dataset !== undefined);
      if (!fault || type === "text") continue;
      columns[at] = { name, type: "text", remark: `would be ${type}, ${hindrance(fault.example)}` };
      isChanged = true;
    }
    if (!isChanged) return { dateOrder: files[0].dateOrder, decimalMark: files[0].decimalMark };
  }
}

function hindrance({ code, line }: Message): string {
  if (code === "AMBIGUOUS_DATE") return "given --date-order DMY or MDY: its dates read both ways";
  return code === "AMBIGUOUS_NUMBER" ? "given --decimal-mark: its numbers read both ways" : `but for line ${line}`;
}
