import { type Command, InvalidArgumentError } from "commander";
import type { Condition, Operator, Order } from "../../generated/schema.js";
import { textOf } from "../../messages/errors.js";
import { fromParameters } from "../../resolvers/export-link.js";
import { commaList, providerFlag } from "./common.js";

export interface ScopeFlags {
  readonly provider?: string;
  readonly dataset?: string;
}

export interface RowFlags extends ScopeFlags {
  readonly import?: string;
  readonly asOf?: string;
  readonly where?: Condition[];
}

export const addScopeFlags = (command: Command): Command =>
  command
    .addOption(providerFlag("Only this provider's rows."))
    .option("--dataset <name>", "The dataset, if there are several.");

/** The flags that say which rows are meant. */
export const addRowFlags = (command: Command): Command =>
  addScopeFlags(command)
    .option("--import <id>", "Only the rows of this import.")
    .option("--as-of <id>", "The rows as they were after this import.")
    .option(
      "--where <condition>",
      "Such as 'Price<5000' or 'Make~ford', or the API's JSON for `or` and `not`. May be repeated.",
      (text: string, earlier: Condition[] = []) => [...earlier, ...readConditions(text)],
    );

const OPERATORS: Record<string, Operator> = {
  "=": "EQ",
  "!=": "NE",
  "<": "LT",
  "<=": "LTE",
  ">": "GT",
  ">=": "GTE",
  "~": "CONTAINS",
  "^=": "STARTS_WITH",
};

function readConditions(text: string): readonly Condition[] {
  if (/^\s*(\[\s*)?\{\s*"/.test(text)) {
    try {
      return fromParameters({ where: JSON.stringify([JSON.parse(text)].flat()) }).where ?? [];
    } catch (error) {
      throw new InvalidArgumentError(textOf(error));
    }
  }
  const [, column, sign, value] = /^(.+?)\s*([!<>^]=|[=<>~])\s*(.*)$/s.exec(text) ?? [];
  if (!column) throw new InvalidArgumentError("Write a column, one of = != < <= > >= ~ ^=, and a value.");
  const isNullTest = value === "" && (sign === "=" || sign === "!=");
  return [isNullTest ? { column, op: "IS_NULL", value: sign === "=" } : { column, op: OPERATORS[sign], value }];
}

export const readOrder = (text: string): Order[] =>
  commaList(text).map((item) => ({
    column: item.replace(/:(asc|desc)$/i, ""),
    direction: /:desc$/i.test(item) ? "DESC" : "ASC",
  }));
