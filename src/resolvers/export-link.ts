import * as z from "zod";
import type { Condition, ExportOptions } from "../generated/schema.js";
import { badInput } from "../messages/errors.js";
import type { RowQuery } from "../queries/select.js";
import { explain } from "../settings/explain.js";
import { choice, flag } from "../settings/fields.js";

// An export's address, both ways: as `exportUrl` writes it and as the route reads it.

const json = (text: unknown): unknown => {
  try {
    return JSON.parse(String(text));
  } catch {
    return text;
  }
};

const names = z.preprocess(
  (text) => (String(text).startsWith("[") ? json(text) : String(text).split(",")),
  z.array(z.string()),
);
const yesNo = z.preprocess((text) => (text === "" || text === "1" ? true : text === "0" ? false : text), flag);
const OPERATORS = ["EQ", "NE", "LT", "LTE", "GT", "GTE", "IN", "CONTAINS", "STARTS_WITH", "IS_NULL"] as const;

const condition: z.ZodType<Condition> = z.strictObject({
  column: z.string().nullish(),
  op: choice(OPERATORS).nullish(),
  value: z.unknown().optional(),
  and: z.array(z.lazy(() => condition)).nullish(),
  or: z.array(z.lazy(() => condition)).nullish(),
  not: z.lazy(() => condition).nullish(),
});

const parametersSchema = z
  .strictObject({
    dataset: z.string(),
    provider: z.string(),
    importId: z.string(),
    asOf: z.string(),
    where: z.preprocess(json, z.array(condition)),
    orderBy: z.preprocess(
      json,
      z.array(z.strictObject({ column: z.string(), direction: choice(["ASC", "DESC"]).nullish() })),
    ),
    columns: names,
    labels: names,
    delimiter: z.string(),
    bom: yesNo,
    gzip: yesNo,
    raw: yesNo,
    origin: yesNo,
  })
  .partial();

export function toParameters(query: RowQuery, { format: _format, ...options }: ExportOptions): URLSearchParams {
  const given = Object.entries({ ...query, ...options }).filter(([, value]) => (value ?? null) !== null);
  return new URLSearchParams(
    given.map(([name, value]) => [name, typeof value === "string" ? value : JSON.stringify(value)]),
  );
}

/** An unknown parameter is refused, since a misspelled filter would otherwise export everything. */
export function fromParameters(parameters: Readonly<Record<string, unknown>>): RowQuery & ExportOptions {
  const result = parametersSchema.safeParse(parameters, { reportInput: true });
  if (result.success) return { ...result.data, provider: result.data.provider || undefined };
  const [{ path, text }] = explain(result.error.issues, parametersSchema);
  throw badInput(`Parameter ${path.join(".")}: ${text}`);
}
