import { tmpdir } from "node:os";
import type { FileStart } from "../../formats/file-start.js";
import { firstTable } from "../../formats/open-records.js";
import { type CsvRecord, commonWidth, isEmpty } from "../../formats/record.js";
import { schemaless } from "../../imports/without-database.js";
import { ImportFailure } from "../../messages/errors.js";
import { findHeader } from "../../pipeline/header.js";
import { Expected } from "../../pipeline/layout.js";
import type { ImportOptions } from "../../settings/import-options.js";
import { plain } from "../output.js";

export interface FoundColumns {
  readonly names: readonly string[];
  readonly delimiter?: string;
  /** What the provider needs, beyond what was given, for its files to be read this way. */
  readonly habits: { header?: boolean; headerLine?: undefined; parser?: { from_line: number } };
  readonly remark?: string;
}

const isFigure = (cell = ""): boolean => /\d/.test(cell) && !/\p{L}{2}/u.test(cell) && !/^\s*\p{L}/u.test(cell);

/** A header has a word above some column of figures, or else no figures at all. */
function looksLikeHeader(names: readonly string[], below: readonly CsvRecord[]): boolean {
  const hasFigures = (at: number) => below.filter(({ cells }) => isFigure(cells[at])).length * 2 > below.length;
  const isWord = (name: string) => /\p{L}/u.test(name) && !isFigure(name) && !/^(null|n\/?a)$/i.test(name);
  return !names.some(isFigure) || names.some((name, at) => isWord(name) && hasFigures(at));
}

/** Gives each column a name that no other has. */
function distinct(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((given, at) => {
    const base = given || `Column ${at + 1}`;
    let name = base;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${base} ${copy}`;
    taken.add(name.toLowerCase());
    return name;
  });
}

export async function findColumns({ file, partial }: FileStart, options: ImportOptions): Promise<FoundColumns> {
  const { layout, limits } = schemaless();
  const expected = new Expected(layout, options);
  const { sample, delimiter } = await firstTable(file, { ...options, limits, tempDir: tmpdir(), partial }, expected);
  if (sample.length === 0) throw new ImportFailure("EMPTY_FILE", "The file is empty, so it shows no columns.");

  const header = findHeader(sample, expected, options);
  const below = sample.filter(({ line }) => line > (header?.line ?? 0));
  if (!header || !(options.header || options.headerLine || looksLikeHeader(header.names, below))) {
    const remark =
      header && "Its first line was taken for a record. If it is a header, run this with --header --force.";
    return { names: distinct(Array(commonWidth(sample)).fill("")), delimiter, habits: { header: false }, remark };
  }
  const isUsed = (name: string, at: number) => name !== "" || below.some(({ cells }) => !isEmpty(cells[at] ?? ""));
  const given = header.names
    .slice(0, header.names.findLastIndex(isUsed) + 1)
    .map((name) => plain(name.toWellFormed()).replace(/\s+/g, " ").trim());
  const names = distinct(given);
  if (names.every((name, at) => name === given[at])) return { names, delimiter, habits: {} };
  const named = given.filter(Boolean);
  if (named.length * 2 > given.length && distinct(named).every((name, at) => name === named[at]))
    return { names: named, delimiter, habits: {}, remark: "Columns that have no name in its header are left out." };
  const habits = { header: false, headerLine: undefined, parser: { from_line: below[0]?.line ?? header.line + 1 } };
  return { names, delimiter, habits, remark: "Its header has empty or repeated names, so cells go by position." };
}
