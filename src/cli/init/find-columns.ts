import { tmpdir } from "node:os";
import type { FileStart } from "../../formats/file-start.js";
import { firstTable } from "../../formats/open-records.js";
import { type CsvRecord, commonWidth, isEmpty, isLone } from "../../formats/record.js";
import { schemaless } from "../../imports/without-database.js";
import { ImportFailure } from "../../messages/errors.js";
import { counted } from "../../messages/message.js";
import type { Header } from "../../pipeline/header.js";
import { Expected } from "../../pipeline/layout.js";
import { findTable } from "../../pipeline/table/find-table.js";
import { mayLackFigures, restsOnLooks, TELLING } from "../../pipeline/table/header-evidence.js";
import { distinctNames } from "../../pipeline/table/names.js";
import { Profile } from "../../pipeline/table/profile.js";
import type { ImportOptions } from "../../settings/import-options.js";

export interface FoundColumns {
  readonly names: readonly string[];
  /** How many of the last columns have no name. Those that nothing fills are only trailing delimiters. */
  readonly unnamedAtEnd: number;
  /** The options that say how the file was judged. An import must judge it the same. */
  readonly judged: Pick<ImportOptions, "sheet" | "delimiter" | "header" | "headerLine" | "unitLines">;
  /** What was guessed. */
  readonly remarks: string[];
}

export async function findColumns({ file, partial }: FileStart, options: ImportOptions): Promise<FoundColumns> {
  const { layout, limits } = schemaless();
  const expected = new Expected(layout, options);
  const start = await firstTable(
    file,
    { ...options, limits, tempDir: tmpdir(), partial, guessesSheet: true },
    expected,
  );
  const { sample, delimiter, messages = [] } = start;
  const sheet = start.sheet?.name;
  if (sample.length === 0) throw new ImportFailure("EMPTY_FILE", "The file is empty, so it shows no columns.");

  const remarks = messages.flatMap(({ code, text }) =>
    /^(DIALECT_GUESSED|AMBIGUOUS_DELIMITER|SHEET_CHOSEN)$/.test(code) ? [text] : [],
  );
  const { header, body, unitLines, location } = findTable(start, expected, options);
  const isGiven = options.header !== undefined || options.headerLine !== undefined || start.corrections !== undefined;
  const evidence = isGiven ? Number.POSITIVE_INFINITY : location().evidence;
  if (!header || evidence <= 0) {
    const bare = findTable(start, expected, { ...options, header: false });
    const doubt = evidence > -TELLING ? "Nothing shows whether the file has a header, so its" : "Its";
    if (header)
      remarks.push(`${doubt} first line was taken for a record. If it is a header, run this with --header --force.`);
    if (options.headerLine === undefined) remarks.push(...doubtTitle(bare.body));
    const names = distinctNames(Array<string>(commonWidth(bare.body)).fill(""));
    return { names, unnamedAtEnd: 0, judged: { sheet, delimiter, header: false }, remarks };
  }

  const below = new Profile(body, header.names.length);
  if (!isGiven && (evidence < TELLING || restsOnLooks(header.names, below) || mayLackFigures(header.names, below)))
    remarks.push(
      `Little shows whether line ${header.line} is a header. If it is a record, run this with --no-header --force.`,
    );
  remarks.push(...doubtWidth(header, body));
  if (unitLines.length > 0 && options.unitLines === undefined)
    remarks.push(`Imports skip ${counted(unitLines.length, "line")} of units or further names under the header.`);
  const given = Array.from(
    { length: Math.max(header.names.length, commonWidth(body)) },
    (_, at) => header.names[at] ?? "",
  );
  return {
    names: distinctNames(given),
    unnamedAtEnd: given.length - 1 - Math.max(given.findLastIndex(Boolean), 0),
    judged: { sheet, delimiter, headerLine: header.line, unitLines: unitLines.length || undefined },
    remarks,
  };
}

/** Nothing shows which name a short header lacks. */
function doubtWidth({ names, mend }: Header, body: readonly CsvRecord[]): string[] {
  if (mend === "row names")
    return ["The header has one name too few, so the first column was taken to be the one without a name."];
  const width = commonWidth(body);
  const isFilled = body.some(({ cells }) => cells.length === width && !cells.slice(names.length).every(isEmpty));
  if (!isFilled && width !== names.length + 1) return [];
  const surplus = isFilled
    ? `have ${width} cells and the header ${names.length}`
    : "end in one more delimiter than the header";
  return [
    `The records ${surplus}. Check that no name is missing and no two have run together, or the later ones stand above the wrong cells.`,
  ];
}

/** Above `San Marino,4`, the line `Stock report,` is kept as a record, since only its meaning says otherwise. */
function doubtTitle([first, ...rest]: readonly CsvRecord[]): string[] {
  if (rest.length < 2 || first.cells.length !== 2 || !isLone(first) || !/\S \S/.test(first.cells[0])) return [];
  if (rest.some(({ cells }) => cells[0] === first.cells[0])) return [];
  return [
    `Little shows whether line ${first.line} is a record. If it is a title, set from_line of the provider's parser to ${rest[0].line}.`,
  ];
}
