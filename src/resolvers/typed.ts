import type { Condition, Operator, Order } from "../generated/schema.js";
import { type KeyQuery, readKeyHistory, readRowByKey } from "../queries/by-key.js";
import type { PageArgs } from "../queries/paging.js";
import { readChildren, readParents } from "../queries/relatives.js";
import { type FoundRow, readRows } from "../queries/rows.js";
import type { RowQuery } from "../queries/select.js";
import { toJson } from "../values/column-types.js";
import { connection } from "./connection.js";
import type { Context } from "./context.js";
import { readerOf } from "./reader.js";
import { rowOrigin, versionOrigin } from "./rows.js";
import { childrenOf, type DatasetNames, joinerField, parentOf } from "./typed-names.js";

type Where = Readonly<Record<string, unknown>>;

interface TypedQuery extends Omit<RowQuery, "where">, PageArgs {
  readonly where?: Where | null;
}

interface TypedKeyQuery extends Omit<KeyQuery, "key"> {
  readonly key: Readonly<Record<string, unknown>>;
}

/** A typed field is a general one with its arguments spelled another way. */
export function typedResolvers(own: DatasetNames, all: readonly DatasetNames[]) {
  const { dataset, field, type, columnFields, keyed } = own;
  const order = ({ column, direction }: Order): Order => ({ column: nameOf(own, column), direction });
  const rows = (_: unknown, query: TypedQuery, context: Context) =>
    readRows(
      context.services,
      { ...query, dataset: dataset.name, where: conditions(own, query.where), orderBy: query.orderBy?.map(order) },
      readerOf(context),
    );
  const byKey =
    (read: typeof readRowByKey | typeof readKeyHistory) => (_: unknown, query: TypedKeyQuery, context: Context) => {
      const key = dataset.key.map((position) => query.key[columnFields[position]]);
      return read(context.services, { ...query, dataset: dataset.name, key }, readerOf(context));
    };
  return {
    Query: {
      [field]: { resolve: rows, extensions: { names: own } },
      ...(keyed && { [keyed.byKey]: byKey(readRowByKey), [keyed.history]: byKey(readKeyHistory) }),
    },
    [`${type}Connection`]: connection,
    [`${type}Row`]: rowResolvers(own, all),
    ...(keyed && { [keyed.versionType]: versionOrigin }),
  };
}

const nameOf = ({ dataset, columnFields }: DatasetNames, columnField: string): string =>
  dataset.columns[columnFields.indexOf(columnField)].name;

function conditions(own: DatasetNames, where: Where | null | undefined): Condition[] {
  const whole = (inner: Where): Condition => ({ and: conditions(own, inner) });
  return Object.entries(where ?? {}).flatMap(([name, given]): Condition | Condition[] => {
    if (given === null || given === undefined) return [];
    if (name === joinerField(own, "or")) return { or: (given as Where[]).map(whole) };
    if (name === joinerField(own, "and")) return (given as Where[]).flatMap((inner) => conditions(own, inner));
    if (name === joinerField(own, "not")) return { not: whole(given as Where) };
    return Object.entries(given).map(([test, value]) => ({
      column: nameOf(own, name),
      op: test.replace(/[A-Z]/g, "_$&").toUpperCase() as Operator,
      value,
    }));
  });
}

/** The rows of one reading ask for their children or parents together. */
function rowResolvers(own: DatasetNames, all: readonly DatasetNames[]) {
  const columns = own.dataset.columns.map((column, at) => [
    own.columnFields[at],
    (row: FoundRow) => toJson(column.type, row.values[at]),
  ]);
  const children = childrenOf(own, all).map((child) => [
    child.field,
    (row: FoundRow, _: unknown, context: Context) =>
      context.batches.load(row.reading, child.field, row, (parents) =>
        readChildren(context.services, child.dataset, parents, readerOf(context)),
      ),
  ]);
  const parent = (row: FoundRow, _: unknown, context: Context) =>
    context.batches.load(row.reading, `parent of ${own.field}`, row, (rows) =>
      readParents(context.services, rows, context.caller.role !== "PROVIDER", readerOf(context)),
    );
  const origin = Object.entries(rowOrigin).map(([name, resolve]) => [`_${name}`, resolve]);
  return {
    ...Object.fromEntries([...columns, ...children, ...origin]),
    ...(parentOf(own, all) && { _parent: parent }),
  };
}
