import type { ColumnType } from "../values/column-types.js";
import { COLUMN_TYPES, TYPES } from "../values/column-types.js";
import { childrenOf, type DatasetNames, joinerField, parentOf } from "./typed-names.js";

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
    ${isSearchable ? '"Contains this text, in any case." contains: String "Starts with this text, in any case." startsWith: String' : ""}
    "Null, or with false, not null." isNull: Boolean
  }`;
}

/** The types that every typed dataset shares. */
export const SHARED_SDL = `
  "A whole number of 64 bits: a JSON number up to 2^53, and a string past that." scalar Integer
  "A day, such as 2024-03-25." scalar Date
  ${[...new Map(COLUMN_TYPES.map((type) => [filterName(type), type])).values()].map(filterSdl).join("\n")}`;

// A GraphQL string is written as a JSON string is, so users' names stay text.
const about = (text: string) => JSON.stringify(text);

/** A dataset's field and types. Columns are all nullable, since rows may be older than a rule or a column. */
export function datasetSdl(own: DatasetNames, all: readonly DatasetNames[]): string {
  const { dataset, field, type, columnFields } = own;
  const [children, parent] = [childrenOf(own, all), parentOf(own, all)];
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
      ${parent ? `${about(`Its row of ${parent.dataset.name}, if the caller may read that.`)} _parent: ${parent.type}Row` : ""}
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
    ${about(`Tests on the columns of ${dataset.name}.`)} input ${type}Where {
      ${each((name, columnType) => `${name}: ${filterName(columnType)}`)}
      "At least one of these holds." ${joinerField(own, "or")}: [${type}Where!]
      "All of these hold." ${joinerField(own, "and")}: [${type}Where!]
      "This does not hold." ${joinerField(own, "not")}: ${type}Where
    }
    ${about(`A column of ${dataset.name}.`)} enum ${type}Column { ${each((name) => name)} }
    ${about(`A column of ${dataset.name} to sort by.`)} input ${type}Order {
      "The column." column: ${type}Column!
      "\`ASC\` by default." direction: Direction
    }
    ${keyedSdl(own)}`;
}

function keyedSdl({ dataset, type, columnFields, keyed }: DatasetNames): string {
  if (!keyed) return "";
  const parts = dataset.key.map((position) => {
    const column = dataset.columns[position];
    return `${about(`The column ${column.name}.`)} ${columnFields[position]}: ${scalarOf(column.type)}!`;
  });
  return `
    extend type Query {
      ${about(`The live row of ${dataset.name} that has a key, or null.`)}
      ${keyed.byKey}(
        "The key." key: ${keyed.keyType}!
        "Needed only if several providers have the key." provider: String
        "Read the state just after this import." asOf: ID
      ): ${type}Row
      ${about(`What imports have done to a key of ${dataset.name}, newest first. Reverted imports are left out.`)}
      ${keyed.history}(
        "The key." key: ${keyed.keyType}!
        "Only this provider's versions." provider: String
        "The most versions to give: 100 if left out, and at most 1,000." first: Int
      ): [${keyed.versionType}!]!
    }
    ${about(`A key of ${dataset.name}.`)} input ${keyed.keyType} { ${parts.join("\n")} }
    ${about(`What one import did to a key of ${dataset.name}.`)} type ${keyed.versionType} {
      "Null if the import sent the row unchanged, and the one that made it is older than the history that is kept." kind: ChangeKind
      "The row as the import left it. Null if it removed it." row: ${type}Row
      "The import's id." importId: ID!
      "The import." import: Import!
    }`;
}
