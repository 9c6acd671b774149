import { sql } from "kysely";
import { isUnreadable } from "../../formats/record.js";
import type { Condition, Operator, Order } from "../../generated/schema.js";
import { badInput } from "../../messages/errors.js";
import { quoted } from "../../messages/message.js";
import { suggestion } from "../../settings/names.js";
import type { Column, Dataset } from "../../settings/settings.js";
import { parsePlain, TYPES } from "../../values/column-types.js";
import { isProblem, type Value } from "../../values/value.js";
import { columnOf, type Table } from "../dataset-table.js";
import type { Dialect, Sql } from "../engine.js";
import { int } from "../ids.js";
import { foldCase, foldedFor } from "./case-folding.js";
import { all } from "./visibility.js";

/** SQLite takes 32,766 parameters in a statement, and expressions 1,000 deep. */
const MOST_VALUES = 10_000;
const MOST_TERMS = 100;
const MOST_DEPTH = 20;

export interface Filter {
  /** The position of the column that it tests, if an index on that could serve it. */
  readonly position?: number;
  /** Whether it names the values that the column may have. */
  readonly isExact?: boolean;
  readonly sql: Sql<boolean>;
}

/** Whether an index leads straight to the rows that pass. */
export const isLookup = ({ key, columns }: Dataset, { position, isExact }: Omit<Filter, "sql">): boolean =>
  isExact === true && position !== undefined && (position === key[0] || columns[position].index);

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

/** The tests among conditions, however they nest. */
function* testsIn(conditions: readonly Condition[], depth = 0): Generator<Condition> {
  if (depth > MOST_DEPTH) throw badInput(`\`or\`, \`and\` and \`not\` nest at most ${MOST_DEPTH} deep.`);
  for (const condition of conditions) {
    const inner = [...(condition.and ?? []), ...(condition.or ?? []), ...(condition.not ? [condition.not] : [])];
    if (condition.op || inner.length === 0) yield condition;
    if (inner.length > 0) yield* testsIn(inner, depth + 1);
  }
}

/** The conditions as filters that must all hold. */
export function filters(dialect: Dialect, table: Table, where: readonly Condition[]): Filter[] {
  const tests = [...testsIn(where)];
  if (tests.length > MOST_TERMS || tests.flatMap(({ op, value }) => (op === "IN" ? value : [])).length > MOST_VALUES)
    throw badInput(`A filter has at most ${MOST_TERMS} conditions and ${MOST_VALUES} values.`);

  const whole = (condition: Condition): Sql<boolean> => all(partsOf(condition).map((part) => part.sql));
  const partsOf = ({ column, op, value, and, or, not }: Condition): Filter[] => {
    const parts = (and ?? []).flatMap(partsOf);
    if (op && typeof column === "string") parts.push(test(dialect, table, column, op, value));
    else if (op || column || (value ?? null) !== null || !(and || or || not))
      throw badInput("A condition needs a `column` and an `op`, or else `or`, `and` or `not`.");
    if (or) parts.push({ sql: or.length === 0 ? sql`false` : sql`(${sql.join(or.map(whole), sql` or `)})` });
    // A test on a null is neither true nor false to SQL. Here it fails, so its opposite holds.
    if (not) parts.push({ sql: sql`(${whole(not)} is not true)` });
    return parts;
  };
  return where.flatMap(partsOf);
}

function test(dialect: Dialect, table: Table, name: string, op: Operator, value: unknown): Filter {
  const position = positionOf(table.dataset, name);
  const column = table.dataset.columns[position];
  const subject = dialect.comparable(columnOf(table, position));
  switch (op) {
    case "IS_NULL":
      if (typeof (value ?? true) !== "boolean") throw badInput("IS_NULL takes true, false or no value.");
      return { sql: sql`${subject} is ${sql.raw(value === false ? "not null" : "null")}` };
    case "NE":
      return { sql: sql`(${subject} is null or ${subject} <> ${operand(column, value)})` };
    case "CONTAINS":
    case "STARTS_WITH": {
      if (!TYPES[column.type].graphql.isSearchable)
        throw badInput(`${op} is for text, and ${column.name} is ${column.type}.`);
      const part = foldCase(String(operand({ ...column, type: "text" }, value)));
      if (op === "CONTAINS") return { sql: dialect.contains(foldedFor(subject, part), part) };
      // Folding never shortens text, so no more of it can matter.
      const start = (text: Sql) => sql`substr(${text}, 1, ${int([...part].length)})`;
      return { sql: sql`lower(${start(foldedFor(start(subject), part))}) = ${part}` };
    }
    case "IN":
      if (!Array.isArray(value)) throw badInput(`IN takes a list of values for ${column.name}.`);
      if (value.length === 0) return { sql: sql`false` };
      return {
        position,
        isExact: true,
        sql: sql`${subject} in (${sql.join(value.map((one) => operand(column, one)))})`,
      };
    default:
      return {
        position,
        isExact: op === "EQ",
        sql: sql`${subject} ${sql.raw(COMPARISONS[op])} ${operand(column, value)}`,
      };
  }
}

/** A value that a client gave for a column, as it would be stored. */
export function operand({ name, type }: Column, given: unknown): Value {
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
