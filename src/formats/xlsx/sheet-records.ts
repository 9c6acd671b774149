import { CHUNK_SIZE } from "../../files/streams.js";
import type { CsvOptions } from "../csv/open-csv.js";
import { checkUnpackedSize } from "../zip/archive.js";
import { CellReader, type SheetRecord } from "./cells.js";
import { SheetXml } from "./sheet-xml.js";
import type { StringStore } from "./string-store.js";
import type { Format } from "./styles.js";
import type { Sheet, Workbook } from "./workbook.js";

const SAMPLE_RECORDS = 200;
const SAMPLE_SIZE = 2 * 1024 * 1024;

/** What is noticed of a sheet besides its cells. */
export interface Watcher {
  hidden(line: number): void;
  merged(range: string): void;
}

/** Reads any of a workbook's sheets as records, each with its cells from column A. */
export class SheetRecords {
  private constructor(
    private readonly workbook: Workbook,
    private readonly formats: readonly Format[],
    private readonly strings: StringStore,
    private readonly options: CsvOptions,
  ) {}

  static async open(workbook: Workbook, options: CsvOptions): Promise<SheetRecords> {
    return new SheetRecords(workbook, await workbook.formats(), await workbook.sharedStrings(), options);
  }

  /** The same, but with no rows left out for the provider's `headerLine` or `parser`. */
  fromTop(): SheetRecords {
    const { limits, tempDir } = this.options;
    return new SheetRecords(this.workbook, this.formats, this.strings, { limits, tempDir });
  }

  /** In batches of bounded size. It stops early once their cells have had `most` characters. */
  async *read(sheet: Sheet, most: number, watcher?: Watcher): AsyncGenerator<SheetRecord[]> {
    const { limits, headerLine = 1, parser } = this.options;
    const firstLine = Math.max(headerLine, parser?.from_line ?? 1);
    const lastLine = parser?.to_line ?? Number.POSITIVE_INFINITY;
    const reader = new CellReader(this.strings, this.formats, this.workbook.is1904, limits);
    const xml = new SheetXml(sheet.part, limits);
    xml.onMerge = (range) => watcher?.merged(range);
    for await (const rows of xml.read(this.workbook.xml(sheet.part))) {
      let batch: SheetRecord[] = [];
      let start = reader.size;
      for (const row of rows) {
        const record = row.number >= firstLine && row.number <= lastLine ? reader.record(row) : undefined;
        if (!record) continue;
        if (row.isHidden) watcher?.hidden(row.number);
        batch.push(record);
        // A few bytes of XML can stand for a long shared string.
        if (reader.size - start < CHUNK_SIZE * 2) continue;
        checkUnpackedSize(reader.size, limits);
        yield batch;
        if (reader.size > most) return;
        [batch, start] = [[], reader.size];
      }
      checkUnpackedSize(reader.size, limits);
      yield batch;
      if (reader.size > most) return;
    }
  }

  async sample(sheet: Sheet, count = SAMPLE_RECORDS): Promise<SheetRecord[]> {
    const sample: SheetRecord[] = [];
    for await (const batch of this.read(sheet, SAMPLE_SIZE)) if (sample.push(...batch) >= count) break;
    return sample.slice(0, count);
  }

  close(): Promise<void> {
    return this.strings.close();
  }
}
