import type { ColumnType } from "../values/column-types.js";
import { COLUMN_TYPES, TYPES } from "../values/column-types.js";
import type { DatasetNames } from "./typed-names.js";

const scalarOf = (type: ColumnType): string => TYPES[type].graphql.scalar;

const filterName = (type: ColumnType): string => `${scalarOf(type)}Filter`;

function filterSdl(type: ColumnType): string {
  const { scalar, isOrdered, isSearchable } = TYPES[type].graphql;
  const ordered = `"Less." lt: ${scalar} "Less or equal." lte: ${scalar} "Greater." gt: ${scalar} "Greater or equal." gte: ${scalar}`;
  return `"Tests on a column of type ${type}, which must all hold." input ${filterName(type)} {
    "Equal." eq: ${scalar}
    "Not equal, or null." ne: ${scalar}
    ${isOrdered ? ordered : ""}
    "One of these." in: [${scalar}!]
    ${isSearchable ? '"Contains this text. A to Z match in either case." contains: String' : ""}
    "Null, or with false, not null." isNull: Boolean
  }`;
}

/** The types that every typed dataset shares. */
export const SHARED_SDL = `
  "A whole number of 64 bits: a JSON number up to 2^53, and a string past that." scalar Integer
  "A day, such as 2024-03-25." scalar Date
  ${[...new Map(COLUMN_TYPES.map((type) => [filterName(type), type])).values()].map(filterSdl).join("\n")}`;

/** A dataset's field and types. Columns are all nullable, since rows may be older than a rule or a column. */
export function datasetSdl(
  { dataset, field, type, columnFields }: DatasetNames,
  children: readonly DatasetNames[],
): string {
  // A GraphQL string is written as a JSON string is, so users' names stay text.
  const about = (text: string) => JSON.stringify(text);
  const each = (line: (name: string, columnType: ColumnType) => string) =>
    dataset.columns
      .map((column, at) => `${about(`The column ${column.name}.`)} ${line(columnFields[at], column.type)}`)
      .join("\n");
  return `
    extend type Query {
      ${about(`The live rows of ${dataset.name}, in file order unless \`orderBy\` is given.`)}
      ${field}(
        "Only this provider's rows." provider: String
        "Only the rows that this import stored." importId: ID
        "Read the state just after this import." asOf: ID
        "Tests that must all hold." where: ${type}Where
        "Columns to sort by. Nulls come last." orderBy: [${type}Order!]
        "The size of the page: 100 if left out, and at most 1,000." first: Int
        "The \`endCursor\` of the page before." after: String
      ): ${type}Connection!
    }
    ${about(`A row of ${dataset.name}.`)} type ${type}Row {
      ${each((name, columnType) => `${name}: ${scalarOf(columnType)}`)}
      ${children.map((child) => `${about(`Its rows of ${child.dataset.name}.`)} ${child.field}: [${child.type}Row!]!`).join("\n")}
      "Its id, unique in its dataset." _id: ID!
      "Its provider." _provider: String!
      "The import that stored it." _importId: ID!
      "The file that it came from." _file: String!
      "The line on which its record starts." _line: SafeInt!
    }
    ${about(`A page of ${dataset.name}.`)} type ${type}Connection {
      "How many rows match." totalCount: SafeInt!
      "The rows." nodes: [${type}Row!]!
      "Where the page ends." pageInfo: PageInfo!
    }
    ${about(`Tests on the columns of ${dataset.name}.`)} input ${type}Where { ${each((name, columnType) => `${name}: ${filterName(columnType)}`)} }
    ${about(`A column of ${dataset.name}.`)} enum ${type}Column { ${each((name) => name)} }
    ${about(`A column of ${dataset.name} to sort by.`)} input ${type}Order {
      "The column." column: ${type}Column!
      "\`ASC\` by default." direction: Direction
    }`;
}
