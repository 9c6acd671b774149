import {
  type DocumentNode,
  type ExecutionArgs,
  type FieldNode,
  type GraphQLNamedType,
  getNamedType,
  getNullableType,
  getOperationAST,
  isListType,
  isObjectType,
  Kind,
  parse,
  type SelectionSetNode,
  type Source,
  valueFromASTUntyped,
} from "graphql";
import { createGraphQLError, type Plugin } from "graphql-yoga";
import type { Context } from "../resolvers/context.js";
import { priceOf } from "../resolvers/prices.js";
import type { Limits } from "../settings/schema.js";

/** Validation takes time in the square of a query's length. */
const MOST_TOKENS = 10_000;
const DEFAULT_PAGE = 100;
/** The guess for lists that have no `first`. */
const SHORT_LIST = 5;
/** Lists whose length is the `first` of the field above them. */
const PAGE_FIELDS = new Set(["nodes", "groups"]);
const INTROSPECTION_COST = 50_000;

interface Size {
  depth: number;
  cost: number;
}

/** The cost counts every field as often as it can be returned, with `first` read from the variables too. */
function measure(execution: ExecutionArgs, pageSize: number): Size {
  const { schema, document, operationName, variableValues } = execution;
  const { datasets } = (execution.contextValue as Context).services.settings;
  const operation = getOperationAST(document, operationName);
  const defaults = operation?.variableDefinitions?.map(({ variable, defaultValue }) => [
    variable.name.value,
    defaultValue && valueFromASTUntyped(defaultValue),
  ]);
  const variables = { ...Object.fromEntries(defaults ?? []), ...variableValues };
  const known = new Map<string, Size>();

  const ofFragment = (name: string, type: GraphQLNamedType, page: number): Size => {
    const key = `${name} ${page}`;
    const fragment = document.definitions.find(
      (one) => one.kind === Kind.FRAGMENT_DEFINITION && one.name.value === name,
    );
    const size =
      known.get(key) ?? ofSet(fragment && "selectionSet" in fragment ? fragment.selectionSet : undefined, type, page);
    known.set(key, size);
    return size;
  };

  const ofField = (node: FieldNode, parent: GraphQLNamedType, page: number): Size => {
    const field = isObjectType(parent) ? parent.getFields()[node.name.value] : undefined;
    // Introspection has a depth rule of its own.
    if (!field) return { depth: 1, cost: node.selectionSet ? INTROSPECTION_COST : 1 };
    const args = Object.fromEntries(
      node.arguments?.map(({ name, value }) => [name.value, valueFromASTUntyped(value, variables)]) ?? [],
    );
    const asked = Number(args.first ?? (field.name === "aggregate" ? pageSize : DEFAULT_PAGE)) || 0;
    const size = Math.min(Math.max(asked, 0), pageSize);
    const inner = ofSet(node.selectionSet, getNamedType(field.type), size);
    const length = PAGE_FIELDS.has(field.name)
      ? page
      : field.args.some(({ name }) => name === "first")
        ? size
        : SHORT_LIST;
    const times = isListType(getNullableType(field.type)) ? length : 1;
    return { depth: inner.depth + 1, cost: priceOf(field, args, datasets) + times * inner.cost };
  };

  const ofSet = (set: SelectionSetNode | undefined, type: GraphQLNamedType, page: number): Size => {
    const total = { depth: 0, cost: 0 };
    for (const node of set?.selections ?? []) {
      const { depth, cost } =
        node.kind === Kind.FIELD
          ? ofField(node, type, page)
          : node.kind === Kind.INLINE_FRAGMENT
            ? ofSet(node.selectionSet, type, page)
            : ofFragment(node.name.value, type, page);
      total.depth = Math.max(total.depth, depth);
      total.cost += cost;
    }
    return total;
  };

  const root = operation && schema.getRootType(operation.operation);
  return root ? ofSet(operation.selectionSet, root, DEFAULT_PAGE) : { depth: 0, cost: 0 };
}

const pastLimit = (text: string) =>
  createGraphQLError(text, { extensions: { code: "LIMIT_EXCEEDED", http: { status: 400 } } });

function parseWithin(source: string | Source): DocumentNode {
  try {
    return parse(source, { maxTokens: MOST_TOKENS });
  } catch (error) {
    // The parser runs out of stack before there is a query to measure.
    throw error instanceof RangeError ? pastLimit("The query nests far past the limit queryDepth.") : error;
  }
}

export function useQueryLimits({ queryDepth, queryCost, pageSize }: Limits): Plugin {
  const check = ({ args }: { args: ExecutionArgs }): void => {
    const { depth, cost } = measure(args, pageSize);
    const text =
      depth > queryDepth
        ? `The query nests ${depth} deep, past the limit queryDepth of ${queryDepth}.`
        : cost > queryCost &&
          `The query costs ${cost}, past the limit queryCost of ${queryCost}. Ask for smaller pages, fewer fields, or fewer filters, sorts and totals at once.`;
    if (text) throw pastLimit(text);
  };
  return {
    onParse: ({ setParseFn }) => setParseFn(parseWithin),
    onExecute: check,
    onSubscribe: check,
  };
}
