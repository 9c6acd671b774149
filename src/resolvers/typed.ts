import type { Condition, Operator, Order } from "../generated/schema.js";
import type { PageArgs } from "../queries/paging.js";
import { type FoundRow, readChildren, readRows } from "../queries/rows.js";
import type { RowQuery } from "../queries/select.js";
import { toJson } from "../values/column-types.js";
import { connection } from "./connection.js";
import type { Context } from "./context.js";
import { readerOf } from "./reader.js";
import { rowOrigin } from "./rows.js";
import type { DatasetNames } from "./typed-names.js";

interface TypedQuery extends Omit<RowQuery, "where">, PageArgs {
  readonly where?: Record<string, Record<string, unknown> | null> | null;
}

/** A typed field is `rows` with its arguments spelled another way. */
export function typedResolvers(
  { dataset, field, type, columnFields }: DatasetNames,
  children: readonly DatasetNames[],
) {
  const nameOf = (columnField: string) => dataset.columns[columnFields.indexOf(columnField)].name;
  const conditions = (where: TypedQuery["where"]): Condition[] =>
    Object.entries(where ?? {}).flatMap(([columnField, tests]) =>
      Object.entries(tests ?? {}).map(([test, value]) => ({
        column: nameOf(columnField),
        op: (test === "isNull" ? "IS_NULL" : test.toUpperCase()) as Operator,
        value,
      })),
    );
  const order = ({ column, direction }: Order): Order => ({ column: nameOf(column), direction });
  const columns = dataset.columns.map((column, at) => [
    columnFields[at],
    (row: FoundRow) => toJson(column.type, row.values[at]),
  ]);
  const nested = children.map((child) => [
    child.field,
    (row: FoundRow, _: unknown, { batches, services }: Context) =>
      batches.load(row.selection, child.field, row, (parents) => readChildren(services, child.dataset, parents)),
  ]);
  const origin = Object.entries(rowOrigin).map(([name, resolve]) => [`_${name}`, resolve]);
  return {
    Query: {
      [field]: (_: unknown, query: TypedQuery, context: Context) =>
        readRows(
          context.services,
          {
            ...query,
            dataset: dataset.name,
            where: conditions(query.where),
            orderBy: query.orderBy?.map(order),
          },
          readerOf(context),
        ),
    },
    [`${type}Connection`]: connection,
    [`${type}Row`]: Object.fromEntries([...columns, ...nested, ...origin]),
  };
}
