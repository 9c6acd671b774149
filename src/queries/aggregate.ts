import { type Grouping, type GroupSort, type Measure, PERIODS, readGroups } from "../db/rows/aggregate.js";
import { positionOf } from "../db/rows/filter.js";
import type { Reader } from "../db/rows/reader.js";
import type * as api from "../generated/schema.js";
import type { Services } from "../imports/services.js";
import { badInput } from "../messages/errors.js";
import { quoted } from "../messages/message.js";
import type { Dataset } from "../settings/settings.js";
import { TYPES, toJson } from "../values/column-types.js";
import { divideExact, exactText, toExact } from "../values/exact-decimal.js";
import { toInteger, type Value } from "../values/value.js";
import { pageSizeOf } from "./paging.js";
import { type RowQuery, select, tableFor } from "./select.js";

const MOST_TERMS = 100;

/** `schema.graphql` describes each of these under `aggregate`. */
export interface AggregateQuery extends Omit<RowQuery, "orderBy"> {
  readonly groupBy?: readonly string[] | null;
  readonly measures?: readonly api.Measure[] | null;
  readonly orderBy?: readonly api.GroupSort[] | null;
  readonly first?: number | null;
}

export async function readAggregate(
  services: Services,
  query: AggregateQuery,
  reader?: Reader,
): Promise<api.Aggregate> {
  const { groupBy, measures: asked, orderBy, first, ...rows } = query;
  const table = await tableFor(services, rows);
  const { dataset } = table;
  if ([groupBy, asked, orderBy].some((list) => list && list.length > MOST_TERMS))
    throw badInput(`\`groupBy\`, \`measures\` and \`orderBy\` each take at most ${MOST_TERMS} entries.`);
  const groupings = (groupBy ?? []).map((name) => groupingOf(dataset, name));
  const measures = (asked ?? []).map((measure) => measureOf(dataset, measure));
  const order = (orderBy ?? []).map((sort) => sortOf(dataset, groupBy ?? [], sort));
  const most = pageSizeOf(services, first, Number.POSITIVE_INFINITY);

  const selection = await select(services, table, rows, reader);
  const { groups, hasMore } = await readGroups(selection, { groupings, measures, order, most });
  return {
    dataset: dataset.name,
    groups: groups.map(({ key, count, values }) => ({
      key: key.map((value, at) => keyToJson(dataset, groupings[at], value)),
      count,
      values: values.map((found, at) => measureToJson(dataset, measures[at], found.value, found.count)),
    })),
    truncated: hasMore,
  };
}

/** A column's own name comes first, so that none is hidden by the names that we add. */
function groupingOf(dataset: Dataset, name: string): Grouping {
  const exact = dataset.positions.get(name);
  if (exact !== undefined) return { position: exact };
  if (name === "_provider" || name === "provider") return "provider";
  if (name === "_importId") return "import";
  const [, column = name, suffix] = /^(.+):(\w+)$/s.exec(name) ?? [];
  const position = positionOf(dataset, column);
  const period = (Object.keys(PERIODS) as (keyof typeof PERIODS)[]).find((one) => one === suffix.toLowerCase());
  if (!period) throw badInput(`${quoted(suffix)} is no period. Group by ${column}:day, :month or :year.`);
  const { type } = dataset.columns[position];
  if (!["day", "instant"].includes(TYPES[type].encoding))
    throw badInput(`Only dates and times are grouped by ${period}, and ${column} is ${type}.`);
  return { position, period };
}

function measureOf(dataset: Dataset, { fn, column }: api.Measure): Measure {
  if (typeof column !== "string") {
    if (fn === "COUNT") return { fn };
    throw badInput(`${fn} needs a \`column\`.`);
  }
  const position = positionOf(dataset, column);
  const { type } = dataset.columns[position];
  if ((fn === "SUM" || fn === "AVG") && !["integer", "float"].includes(TYPES[type].encoding))
    throw badInput(`${fn} is for numbers, and ${column} is ${type}.`);
  return { fn, position };
}

function sortOf(dataset: Dataset, groupBy: readonly string[], { fn, column, direction }: api.GroupSort): GroupSort {
  const descending = direction === "DESC";
  if (fn) return { by: measureOf(dataset, { fn, column }), descending };
  const by = groupBy.indexOf(column ?? "");
  if (by < 0) throw badInput("To sort groups, give a `column` as `groupBy` has it, or an `fn` such as COUNT or SUM.");
  return { by, descending };
}

function keyToJson({ columns }: Dataset, grouping: Grouping, value: Value): unknown {
  if (typeof grouping === "string") return String(value);
  return grouping.period ? value : toJson(columns[grouping.position].type, value);
}

function measureToJson({ columns }: Dataset, { fn, position }: Measure, value: Value, count: number): unknown {
  if (value === null) return null;
  if (position === undefined || fn === "COUNT" || fn === "COUNT_DISTINCT") return Number(value);
  const { type } = columns[position];
  if (fn === "MIN" || fn === "MAX") return toJson(type, value);
  if (fn === "AVG") return Number(exactText(divideExact(toExact(value), count)));
  if (TYPES[type].encoding === "integer") return toJson(type, toInteger(BigInt(value)));
  if (Number.isFinite(Number(value))) return Number(value);
  throw badInput(`The sum of ${columns[position].name} is too large for a number.`);
}
