import { quoted } from "../messages/message.js";
import type { ImportOptions } from "../settings/import-options.js";
import type { Column, Dataset } from "../settings/settings.js";
import { TYPES } from "../values/column-types.js";
import { type Draft, note } from "./draft.js";
import type { FilePlan } from "./file-plan.js";
import type { Layout } from "./layout.js";
import { cellName } from "./mapping.js";

type Reshape = (records: Draft[]) => Promise<Draft[]>;

const NOT_AVAILABLE = "#N/A";

const isText = ({ type }: Column): boolean => TYPES[type].encoding === "text";
export const isAmount = ({ type }: Column): boolean =>
  TYPES[type].encoding === "integer" || TYPES[type].encoding === "float";

/** The positions of the cells that go straight to a text column, where a number is not to be respelled. */
export const textCells = ({ positions }: FilePlan, { types }: Layout): number[] =>
  positions.filter((at, position) => at >= 0 && isText(types[0].dataset.columns[position]));

/** What only a sheet's cells can be: errors, formulas with no result, and numbers that are stored as numbers. */
export class SheetCells {
  /** The cells that no column and no expression reads. */
  private readonly unread: boolean[];

  constructor(
    private readonly layout: Layout,
    private readonly plan: FilePlan,
    private readonly options: ImportOptions,
    /** Whether expressions or a transform stand between the cells and the columns. */
    private readonly isComputed: boolean,
  ) {
    const { names, width = 0, dropped } = plan;
    this.unread = Array.from({ length: width }, (_, at) => dropped.includes(names[at] || cellName(at)));
  }

  /** Expressions and transforms see text. They get a number as the provider's CSV files would spell it. */
  around(reshape: Reshape): Reshape {
    const hasCommas = this.isComputed && this.options.decimalMark === ",";
    return async (records) => {
      if (hasCommas) for (const record of records) respell(record, ".", ",");
      for (const record of await reshape(records)) {
        if (record.inputs) this.retype(record);
        if (hasCommas) respell(record, ",", ".");
        if (!record.fate) this.check(record);
      }
      return records;
    };
  }

  /** A number that was passed on unchanged is still a number, whatever the decimal mark of the text cells is. */
  private retype({ inputs = [], cells, kinds = [], type = 0 }: Draft): void {
    const { columns } = this.layout.types[type].dataset;
    for (const row of inputs) {
      for (const [position, input] of row.entries()) {
        if (typeof input !== "string" || !/^-?\d+[.,]\d+$/.test(input)) continue;
        if (!cells.some((cell, at) => cell === input && kinds[at] === "n")) continue;
        const plain = input.replace(",", ".");
        row[position] = isAmount(columns[position]) ? [plain] : plain;
      }
    }
  }

  private check(record: Draft): void {
    const { kinds = [], cells } = record;
    for (let at = 0; at < kinds.length; at++) {
      const kind = kinds[at];
      if (kind === "t" || kind === "n" || this.unread[at] || at >= (this.plan.width ?? kinds.length)) continue;
      const { dataset } = this.layout.types[record.type ?? 0];
      const position = this.columnOf(record, at);
      const isDelete = (record.action ?? this.options.mode?.toLowerCase()) === "delete";
      if (isDelete && !record.inputs && !dataset.key.includes(position)) continue;
      const column: Column | undefined = dataset.columns[position];
      const subject = { dataset: dataset.name, column: column?.name ?? this.plan.names[at], value: cells[at] };
      if (kind === "c") noteCut(record, dataset, position, subject);
      else if (cells[at] === NOT_AVAILABLE && column && !isText(column)) blank(record, at);
      else
        note(record, "ERROR", "BAD_VALUE", `${quoted(cells[at])} ${kind === "e" ? IS_ERROR : HAS_NO_RESULT}`, subject);
    }
  }

  /** The column that gets this cell as it is, or -1. */
  private columnOf({ inputs, cells }: Draft, at: number): number {
    const direct = this.plan.positions.indexOf(at);
    if (!inputs || inputs[0][direct] === cells[at]) return direct;
    return inputs[0].indexOf(cells[at]);
  }
}

const IS_ERROR = "is an error, not a value. Correct the cell, or empty it.";
const HAS_NO_RESULT =
  "is a formula with no stored result, and formulas are never run. Open the workbook in a spreadsheet and save it, which stores the results.";

function respell({ cells, kinds = [] }: Draft, from: string, to: string): void {
  for (const [at, kind] of kinds.entries()) if (kind === "n") cells[at] = cells[at].replace(from, to);
}

function blank(record: Draft, at: number): void {
  const position = record.inputs?.[0].indexOf(NOT_AVAILABLE) ?? -1;
  if (position >= 0) for (const row of record.inputs ?? []) if (row[position] === NOT_AVAILABLE) row[position] = "";
  record.cells[at] = "";
}

/** An amount loses nothing that matters, but an id is destroyed. */
function noteCut(record: Draft, dataset: Dataset, position: number, subject: { value: string }): void {
  if (position >= 0 && TYPES[dataset.columns[position].type].encoding === "float") return;
  const text = `${quoted(subject.value)} is stored as a number, of which a spreadsheet keeps only 15 digits. If it is an id, format the cell as text and enter it again.`;
  note(record, dataset.key.includes(position) ? "ERROR" : "WARNING", "DIGITS_DROPPED", text, subject);
}
