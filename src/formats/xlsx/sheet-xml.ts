import type { Limits } from "../../settings/schema.js";
import { columnOf, rowOf, SHEET_COLUMNS } from "./cell-name.js";
import { smallWhole } from "./numbers.js";
import { RichText } from "./shared-strings.js";
import {
  type Attribute,
  damagedWorkbook,
  fromXml,
  isTrue,
  tooLong,
  withShortcut,
  type XmlListener,
  XmlReader,
} from "./xml.js";

/** A cell as it is stored. */
export interface StoredCell {
  /** From 0. */
  column: number;
  /** The attribute `t`: `n`, `s`, `str`, `inlineStr`, `b`, `d` or `e`. */
  type: string;
  style: number;
  value: string | undefined;
  formula: string | undefined;
}

export interface StoredRow {
  readonly number: number;
  readonly isHidden: boolean;
  /** Only those that have a value or a formula. */
  readonly cells: StoredCell[];
}

const PLAIN_ROW = /<row r="(\d+)"((?: [\w:]+="[^"<>&]*")*)>/y;
const PLAIN_CELL =
  /<c(?: r="([A-Z]{1,3})\d+")?(?: s="(0|[1-9]\d{0,8})")?(?: t="(\w+)"(?: s="(0|[1-9]\d{0,8})")?)?(?: ?\/>|>(?:<f(?: [^<>]*[^<>/])?>[^<]*<\/f>)?(?:<v>([^<]+)<\/v>|<is><t(?: xml:space="preserve")?>([^<]+)<\/t><\/is>)<\/c>)/y;

/** Reads a sheet's XML into rows. The `dimension` that it states is often wrong, and is not looked at. */
export class SheetXml implements XmlListener {
  /** Told of each range of merged cells, such as `A2:A5`. They come after the last row. */
  onMerge: ((range: string) => void) | undefined;
  private readonly input: ReturnType<typeof withShortcut>;
  private readonly rich: RichText;
  private readonly rows: StoredRow[] = [];
  private lastNumber = 0;
  private isInData = false;
  private row: { number: number | undefined; isHidden: boolean; cells: StoredCell[] } | undefined;
  private rowSize = 0;
  private lastColumn = -1;
  private cell: StoredCell | undefined;
  private field: "value" | "formula" | undefined;

  constructor(
    part: string,
    private readonly limits: Limits,
  ) {
    this.rich = new RichText(limits);
    this.input = withShortcut(new XmlReader(part, this, limits), "row", (xml, from) => this.readPlain(xml, from));
  }

  /** Gives the rows that each piece of text completes, and fails unless the XML was whole. */
  async *read(xml: AsyncIterable<string>): AsyncGenerator<StoredRow[]> {
    for await (const text of xml) {
      this.input.write(text);
      yield this.rows.splice(0);
    }
    this.input.end();
    yield this.rows.splice(0);
  }

  open(name: string, attribute: Attribute): void {
    const { row, cell } = this;
    if (cell) {
      this.field = name === "v" ? "value" : name === "f" ? "formula" : undefined;
      if (this.field) cell[this.field] ??= "";
      else this.rich.open(name);
    } else if (row && name === "c") {
      const place = attribute("r");
      this.lastColumn = place ? columnOf(place) : this.lastColumn + 1;
      if (place) row.number ??= rowOf(place) || undefined;
      const [type, style] = [attribute("t") ?? "n", Number(attribute("s") ?? 0)];
      this.cell = { column: this.lastColumn, type, style, value: undefined, formula: undefined };
    } else if (name === "row" && this.isInData) {
      if (row) throw damagedWorkbook("it has a row inside a row");
      const number = attribute("r");
      this.row = { number: number ? Number(number) : undefined, isHidden: isTrue(attribute("hidden")), cells: [] };
      this.rowSize = 0;
      this.lastColumn = -1;
    } else if (name === "sheetData") this.isInData = true;
    else if (name === "mergeCell") this.onMerge?.(attribute("ref") ?? "");
  }

  text(text: string): void {
    const { cell, field } = this;
    if (!cell) return;
    if (field) cell[field] += text;
    else this.rich.add(text);
    this.rowSize += text.length;
    // Formulas, escapes and indentation count here, but not in the record.
    if (this.rowSize > this.limits.recordSize * 8) throw tooLong("The row", this.limits, this.row?.number);
  }

  close(name: string): void {
    const { row, cell } = this;
    this.field = undefined;
    if (cell && name === "is") cell.value = this.rich.take();
    else if (cell && name !== "c") this.rich.close(name);
    else if (cell && row) {
      this.cell = undefined;
      if (cell.value || cell.formula !== undefined) row.cells.push(cell);
      if (row.cells.length > SHEET_COLUMNS) throw damagedWorkbook("a row has more cells than a sheet can have");
    } else if (row && name === "row") {
      this.row = undefined;
      this.add(row.number ?? this.lastNumber + 1, row.isHidden, row.cells);
    } else if (name === "sheetData") this.isInData = false;
  }

  /** Reads rows in the form that Excel and most libraries write, and gives where the first other one starts. */
  private readPlain(xml: string, from: number): number {
    for (let start = from; this.isInData; ) {
      PLAIN_ROW.lastIndex = start;
      const row = PLAIN_ROW.exec(xml);
      if (!row) return start;
      const cells: StoredCell[] = [];
      let at = PLAIN_ROW.lastIndex;
      let column = -1;
      PLAIN_CELL.lastIndex = at;
      for (let cell = PLAIN_CELL.exec(xml); cell; cell = PLAIN_CELL.exec(xml)) {
        at = PLAIN_CELL.lastIndex;
        column = cell[1] === undefined ? column + 1 : columnOf(cell[1]);
        const value = cell[5] ?? cell[6];
        if (value === undefined) continue;
        const style = smallWhole(cell[2] ?? cell[4] ?? "0");
        cells.push({ column, type: cell[3] ?? "n", style, value: fromXml(value), formula: undefined });
      }
      if (!xml.startsWith("</row>", at)) return start;
      this.add(Number(row[1]), row[2] !== "" && / hidden="(1|true)"/.test(row[2]), cells);
      start = at + "</row>".length;
    }
    return from;
  }

  private add(number: number, isHidden: boolean, cells: StoredCell[]): void {
    const isInOrder = Number.isInteger(number) && number > this.lastNumber && number < 2 ** 31;
    if (!isInOrder && cells.length > 0) throw damagedWorkbook(`row ${number} comes after row ${this.lastNumber}`);
    if (isInOrder) this.lastNumber = number;
    if (cells.length > 0) this.rows.push({ number, isHidden, cells });
  }
}
