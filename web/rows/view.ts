import type { ColumnType, Condition, Operator, Order } from "../../src/client/browser.js";
import { type Place, placeOf, placeQuery } from "../parts/pager.js";
import { href } from "../route.js";

/** A condition as it is typed in. The server reads the text by the column's type. */
export type Filter = readonly [column: string, test: string, value: string];

/** Which rows are shown. All of it is kept in the address. */
export interface View {
  readonly dataset?: string;
  readonly provider?: string;
  readonly filters: readonly Filter[];
  /** Whether one filter is enough for a row to be shown. */
  readonly matchesAny: boolean;
  readonly order?: Order;
  readonly place: Place;
}

export const TESTS: Record<string, string> = {
  CONTAINS: "contains",
  LACKS: "does not contain",
  STARTS_WITH: "starts with",
  EQ: "is",
  NE: "is not",
  LT: "is below",
  LTE: "is at most",
  GT: "is above",
  GTE: "is at least",
  EMPTY: "is empty",
  FILLED: "is not empty",
};

export const needsValue = (test: string): boolean => test !== "EMPTY" && test !== "FILLED";

export function testsFor(type: ColumnType): string[] {
  if (type === "JSON") return ["CONTAINS", "EMPTY", "FILLED"];
  if (type === "BOOLEAN") return ["EQ", "EMPTY", "FILLED"];
  return type === "TEXT"
    ? ["CONTAINS", "LACKS", "STARTS_WITH", "EQ", "NE", "EMPTY", "FILLED"]
    : ["EQ", "NE", "LT", "LTE", "GT", "GTE", "EMPTY", "FILLED"];
}

function conditionOf([column, test, value]: Filter): Condition {
  if (test === "LACKS") return { not: { column, op: "CONTAINS", value } };
  return needsValue(test)
    ? { column, op: test as Operator, value }
    : { column, op: "IS_NULL", value: test === "EMPTY" };
}

export const conditionsOf = ({ filters, matchesAny }: View): Condition[] =>
  matchesAny && filters.length > 1 ? [{ or: filters.map(conditionOf) }] : filters.map(conditionOf);

/** An address may have been cut short or edited. What is left of a filter must not pass for the whole. */
function filtersOf(text: string): Filter[] | undefined {
  const isFilter = (one: unknown) =>
    Array.isArray(one) && one.length === 3 && one.every((part) => typeof part === "string") && one[1] in TESTS;
  try {
    const filters = JSON.parse(text);
    return filters.every(isFilter) ? filters : undefined;
  } catch {
    return undefined;
  }
}

export function viewOf(query: URLSearchParams): View | undefined {
  const filters = filtersOf(query.get("where") ?? "[]");
  const column = query.get("sort");
  return (
    filters && {
      dataset: query.get("dataset") ?? undefined,
      provider: query.get("provider") ?? undefined,
      filters,
      matchesAny: query.get("match") === "any",
      order: column ? { column, direction: query.get("direction") === "DESC" ? "DESC" : "ASC" } : undefined,
      place: placeOf(query),
    }
  );
}

export const addressOf = ({ dataset, provider, filters, matchesAny, order, place }: View): string =>
  href("rows", {
    dataset,
    provider,
    where: filters.length > 0 ? JSON.stringify(filters) : undefined,
    match: matchesAny ? "any" : undefined,
    sort: order?.column,
    direction: order?.direction,
    ...placeQuery(place),
  });
