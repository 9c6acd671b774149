import { isPlainComment } from "../../formats/asides.js";
import { filledCells, isEmpty } from "../../formats/record.js";
import type { MessageCode } from "../../generated/schema.js";
import { quoted } from "../../messages/message.js";
import type { ImportOptions } from "../../settings/import-options.js";
import { type Draft, note } from "../draft.js";
import type { FilePlan } from "../file-plan.js";
import type { Expected } from "../layout.js";
import { readsAsNote } from "./remarks.js";

const textOf = (record: Draft): string => quoted(filledCells(record).slice(0, 20).join(", "));

/** Sets aside a record that is no row, and says why. */
export class Skipper {
  constructor(
    private readonly plan: FilePlan,
    private readonly expected: Expected,
    private readonly options: ImportOptions,
  ) {}

  title(record: Draft): void {
    const { header, paddedWidth } = this.plan;
    const count = filledCells(record).length;
    if (header && count <= Math.max(paddedWidth / 2, 1))
      this.tell(record, "TITLE_SKIPPED", `${textOf(record)} stands above the header, and was skipped.`);
    else if (header) this.guess(record, "TITLE_SKIPPED", "stands above the header", "headerLine");
    else this.guess(record, "TITLE_SKIPPED", "looks like a title", "from_line of the provider's parser");
  }

  units(record: Draft): void {
    if (this.options.unitLines === undefined)
      this.guess(record, "UNITS_SKIPPED", "looks like units or further names", "unitLines");
    else this.tell(record, "UNITS_SKIPPED", `${textOf(record)} was skipped, as the option unitLines says.`);
  }

  repeatedHeader(record: Draft): void {
    this.tell(record, "HEADER_REPEATED", "This line repeats the header, and was skipped.");
  }

  ruler(record: Draft): void {
    this.tell(record, "LINE_SKIPPED", `${textOf(record)} is no record, and was skipped.`);
  }

  /** `#1 Motors,Leeds` may be a record that has lost a cell, which `# by hand` is not. */
  comment(record: Draft): void {
    if (isPlainComment(record.cells[0]))
      this.tell(record, "LINE_SKIPPED", `${textOf(record)} is a comment, and was skipped.`);
    else this.guess(record, "LINE_SKIPPED", "looks like a comment", "comment of the provider's parser");
  }

  footer(record: Draft): void {
    this.guess(record, "FOOTER_SKIPPED", "looks like a footer", "footerLines");
  }

  /** Unlike the others, this record stays a row. */
  possibleTotal(record: Draft, side: "above" | "below"): void {
    const text = `${textOf(record)} was read as a record, but looks like the total of those ${side} it. If it is, remove it. If not, set the option footerLines to 0.`;
    note(record, "WARNING", "POSSIBLE_TOTAL", text);
  }

  givenFooter(record: Draft): void {
    this.tell(record, "FOOTER_SKIPPED", `${textOf(record)} was skipped, as the option footerLines says.`);
  }

  private tell(record: Draft, code: MessageCode, text: string): void {
    record.fate = "skipped";
    note(record, "INFO", code, text);
  }

  /** Under all or nothing, no row may be lost to a guess. */
  private guess(record: Draft, code: MessageCode, reason: string, option: string): void {
    const advice = `Set the option ${option} to say what it is.`;
    record.fate = "skipped";
    if (this.options.maxRejected === 0 && this.couldBeRow(record))
      note(record, "ERROR", code, `${textOf(record)} ${reason}, but could be a row, and maxRejected is 0. ${advice}`);
    else note(record, "WARNING", code, `${textOf(record)} ${reason}, and was not stored. ${advice}`);
  }

  private couldBeRow({ cells }: Draft): boolean {
    const { names, positions, width = 0 } = this.plan;
    if (cells.length < width && readsAsNote(cells[0])) return false;
    const { columns } = this.expected.layout.types[0].dataset;
    const lacks = (at: number, position: number) =>
      at >= 0 && columns[position].required && columns[position].default === undefined && isEmpty(cells[at] ?? "");
    return !positions.some(lacks) && (this.expected.fit(cells, names) ?? 1) === 1;
  }
}
