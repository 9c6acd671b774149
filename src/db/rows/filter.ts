import { sql } from "kysely";
import { isUnreadable } from "../../formats/record.js";
import type { Condition, Order } from "../../generated/schema.js";
import { badInput } from "../../messages/errors.js";
import { quoted } from "../../messages/message.js";
import { suggestion } from "../../settings/names.js";
import type { Column, Dataset } from "../../settings/settings.js";
import { parsePlain, TYPES } from "../../values/column-types.js";
import { isProblem, type Value } from "../../values/value.js";
import { columnOf, type Table } from "../dataset-table.js";
import type { Dialect, Sql } from "../engine.js";

/** SQLite takes 32,766 parameters in a statement, and expressions 1,000 deep. */
const MOST_VALUES = 10_000;
const MOST_TERMS = 100;

export interface Filter {
  /** The position of the column that it tests, if an index on that could serve it. */
  readonly position?: number;
  readonly sql: Sql<boolean>;
}

export interface SortKey {
  readonly position: number;
  readonly sql: Sql;
  readonly descending: boolean;
}

export function positionOf(dataset: Dataset, name: string): number {
  const position = dataset.positions.get(name);
  if (position !== undefined) return position;
  throw badInput(
    `The dataset ${dataset.name} has no column ${quoted(name)}. ${suggestion(
      name,
      dataset.columns.map((column) => column.name),
    )}`,
  );
}

export function sortKeys(dialect: Dialect, table: Table, orderBy: readonly Order[]): SortKey[] {
  if (orderBy.length > MOST_TERMS) throw badInput(`Sort by at most ${MOST_TERMS} columns.`);
  return orderBy.map(({ column, direction }) => {
    const position = positionOf(table.dataset, column);
    return { position, sql: dialect.comparable(columnOf(table, position)), descending: direction === "DESC" };
  });
}

const COMPARISONS = { EQ: "=", LT: "<", LTE: "<=", GT: ">", GTE: ">=" };

export function filters(dialect: Dialect, table: Table, where: readonly Condition[]): Filter[] {
  if (where.length > MOST_TERMS || where.flatMap(({ op, value }) => (op === "IN" ? value : [])).length > MOST_VALUES) {
    throw badInput(`A filter has at most ${MOST_TERMS} conditions and ${MOST_VALUES} values.`);
  }
  return where.map(({ column: name, op, value }): Filter => {
    const position = positionOf(table.dataset, name);
    const column = table.dataset.columns[position];
    const subject = dialect.comparable(columnOf(table, position));
    switch (op) {
      case "IS_NULL":
        if (typeof (value ?? true) !== "boolean") throw badInput("IS_NULL takes true, false or no value.");
        return { sql: sql`${subject} is ${sql.raw(value === false ? "not null" : "null")}` };
      case "NE":
        return { sql: sql`(${subject} is null or ${subject} <> ${operand(column, value)})` };
      case "CONTAINS": {
        if (!TYPES[column.type].graphql.isSearchable)
          throw badInput(`CONTAINS is for text, and ${column.name} is ${column.type}.`);
        const part = String(operand({ ...column, type: "text" }, value));
        return {
          sql: dialect.contains(
            subject,
            part.replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
          ),
        };
      }
      case "IN":
        if (!Array.isArray(value)) throw badInput(`IN takes a list of values for ${column.name}.`);
        if (value.length === 0) return { sql: sql`false` };
        return { position, sql: sql`${subject} in (${sql.join(value.map((one) => operand(column, one)))})` };
      default:
        return { position, sql: sql`${subject} ${sql.raw(COMPARISONS[op])} ${operand(column, value)}` };
    }
  });
}

function operand({ name, type }: Column, given: unknown): Value {
  if (given === null || given === undefined)
    throw badInput(`The condition on ${name} needs a value. To find nulls, use IS_NULL.`);
  const { encoding } = TYPES[type];
  if (typeof given === "object" && encoding !== "json")
    throw badInput(`The condition on ${name} takes one ${type} value.`);
  if (typeof given === "number" && encoding === "float") return given;
  const text = encoding === "json" ? JSON.stringify(given) : String(given);
  if (isUnreadable(text)) throw badInput(`The value for ${name} holds a NUL or half a character, which no row can.`);
  const value = parsePlain(type, text);
  if (isProblem(value)) throw badInput(`${name}: ${quoted(text)} ${value.reason}`);
  return value;
}
