import { counted, listed, type Message, message, quoted } from "../../messages/message.js";
import { originOf, startsCorrections, undoCorrections } from "../csv/corrections.js";
import type { Expectation } from "../csv/delimiter.js";
import { withoutNotes } from "../notes.js";
import type { RecordOptions } from "../open-records.js";
import { type CsvRecord, isEmpty } from "../record.js";
import type { RecordFile } from "../record-file.js";
import { rowOf } from "./cell-name.js";
import type { SheetRecord } from "./cells.js";
import { type Choice, chooseSheet, namedSheet } from "./choose-sheet.js";
import { SheetRecords, type Watcher } from "./sheet-records.js";
import { inPlace, placeOf } from "./table-place.js";
import type { Workbook } from "./workbook.js";

/** The characters that are read of a sheet of which only the start is wanted. */
const START_SIZE = 1024 * 1024;

/** Opens one sheet of a workbook as a file of records. A record's line is its row number. */
export async function openSheet(
  workbook: Workbook,
  options: RecordOptions,
  expectation: Expectation,
): Promise<RecordFile> {
  const named = options.sheet === undefined ? undefined : namedSheet(workbook.sheets, options.sheet);
  const all = await SheetRecords.open(workbook, options);
  try {
    const choice = named
      ? { sheet: named, others: [] }
      : await chooseSheet(workbook.sheets, all, expectation, options.guessesSheet);
    const { sheet, others } = choice;
    // A rejected.csv may be corrected in a spreadsheet, and come back as a workbook.
    const fromTop = all.fromTop();
    const [first] = await fromTop.sample(sheet, 1);
    const isOurs = first !== undefined && startsCorrections(first.cells.join());
    const source = isOurs ? fromTop : all;
    const sample = await source.sample(sheet);
    const place = placeOf(sample, expectation);
    const asSent = (records: SheetRecord[], width: number): CsvRecord[] =>
      isOurs
        ? records
            .map((record) => corrected(inPlace(record, place, width + 2)))
            .filter(({ cells }) => !cells.every(isEmpty))
        : records.map((record) => inPlace(record, place, width));
    const width = isOurs ? first.cells.length - 2 : place.width;
    const messages = others.length > 0 ? [chosen(choice)] : [];
    return {
      sheet: { name: sheet.name, firstColumn: isOurs ? 2 : place.firstColumn },
      corrections: isOurs ? originOf(first.cells) : undefined,
      sample: withoutNotes(asSent(sample, width), expectation),
      messages,
      async *records(shape) {
        const noticed = new Noticed(place.firstLine);
        const most = options.partial ? START_SIZE : Number.POSITIVE_INFINITY;
        for await (const batch of source.read(sheet, most, noticed)) yield asSent(batch, shape?.width ?? width);
        messages.push(...noticed.messages());
      },
      close: () => all.close(),
    };
  } catch (error) {
    await all.close();
    throw error;
  }
}

const corrected = (record: SheetRecord): CsvRecord => ({ ...undoCorrections(record), kinds: record.kinds.slice(2) });

function chosen({ sheet: { name }, others, fits }: Choice): Message {
  const reason = fits ? "its header fits the layout" : "it is the only table";
  const text = `The sheet ${quoted(name)} was read, since ${reason}. Not read: ${listed(others.map((other) => other.name))}. The option sheet names another.`;
  return message("INFO", "SHEET_CHOSEN", text);
}

/** What someone who looks at the sheet sees otherwise than it is stored. */
class Noticed implements Watcher {
  private readonly hiddenRows = { count: 0, first: 0 };
  private readonly merges = { count: 0, first: "" };

  constructor(private readonly firstLine: number) {}

  hidden(line: number): void {
    if (this.hiddenRows.count++ === 0) this.hiddenRows.first = line;
  }

  /** Merged titles and headers are common, and cost no record a value. */
  merged(range: string): void {
    const [top, bottom] = range.split(":").map(rowOf);
    if (top > this.firstLine && bottom > top && this.merges.count++ === 0) this.merges.first = range;
  }

  messages(): Message[] {
    const { hiddenRows, merges } = this;
    const messages: Message[] = [];
    if (hiddenRows.count > 0) {
      const text = `The sheet has ${counted(hiddenRows.count, "hidden row")}, of which this is the first. Hidden rows are read like any other, so delete those that should not be loaded.`;
      messages.push(message("WARNING", "HIDDEN_ROWS", text, { line: hiddenRows.first }));
    }
    if (merges.count > 0) {
      const text = `The sheet has ${counted(merges.count, "range")} of cells merged over several rows, the first being ${quoted(merges.first)}. Only the top row of each has the value, so unmerge and fill them if the others should have it too.`;
      messages.push(message("WARNING", "MERGED_CELLS", text, { line: rowOf(merges.first.split(":")[0]) }));
    }
    return messages;
  }
}
