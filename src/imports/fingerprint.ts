import { createHash } from "node:crypto";
import type { ImportPlan } from "../pipeline/import-plan.js";
import type { Report } from "../reports/report.js";
import { type ImportOptions, OPTION_NAMES, OPTIONS } from "../settings/import-options.js";
import type { Column, Dataset, Provider } from "../settings/settings.js";

// Whether each setting bears on which rows a file gives. The types make whoever adds a setting decide.

const OF_PROVIDER: Record<keyof Provider, boolean> = {
  columns: true,
  types: true,
  mixed: true,
  parser: true,
  // The transform counts by its code, the target by its address, and options and aliases as the import has them.
  aliases: false,
  transform: false,
  target: false,
  options: false,
  key: false,
  id: false,
  name: false,
  configured: false,
  review: false,
  ignoreChecks: false,
  inbox: false,
  expect: false,
  keepImports: false,
  renamedFrom: false,
  nearMisses: false,
};

const OF_DATASET: Record<keyof Dataset, boolean> = {
  name: true,
  columns: true,
  key: true,
  parent: true,
  place: false,
  positions: false,
  populate: false,
  renamedFrom: false,
  graphqlName: false,
};

const OF_COLUMN: Record<keyof Column, boolean> = {
  name: true,
  type: true,
  required: true,
  default: true,
  aliases: true,
  min: true,
  max: true,
  maxLength: true,
  pattern: true,
  oneOf: true,
  index: false,
  renamedFrom: false,
  graphqlName: false,
};

const sha256 = (text: string): string => createHash("sha256").update(text).digest("hex");
const byName = ([a]: [string, unknown], [b]: [string, unknown]) => (a < b ? -1 : 1);

const pick = <From extends object>(from: From, counts: Record<keyof From, boolean>) =>
  Object.fromEntries(Object.entries(from).filter(([name]) => counts[name as keyof From]));

function describeDataset(dataset: Dataset): object {
  const columns = dataset.columns.map((column) => ({ ...pick(column, OF_COLUMN), pattern: column.pattern?.pattern() }));
  return { ...pick(dataset, OF_DATASET), columns, parent: dataset.parent?.name };
}

/** Keys are sorted, and empty ones left out, so that neither their order nor a new, unused setting changes anything. */
function canonical(_: string, value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  if (value instanceof Map) return [...value];
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const isEmpty = (own: unknown) => (Array.isArray(own) ? own.length === 0 : own instanceof Map && own.size === 0);
  const isPlace = (name: string) => name === "place" && "text" in value;
  const entries = Object.entries(value).filter(([name, own]) => !isEmpty(own) && !isPlace(name));
  return Object.fromEntries(entries.sort(byName));
}

const inCanonicalForm = (value: object): object => JSON.parse(JSON.stringify(value, canonical));

/** They are most of what is hashed, and the same for all of a provider's imports. */
const knownTypes = new WeakMap<Provider["types"], object>();

function typesOf({ types }: Provider): object {
  const known =
    knownTypes.get(types) ??
    inCanonicalForm(types.map((type) => ({ ...type, dataset: describeDataset(type.dataset) })));
  knownTypes.set(types, known);
  return known;
}

/** It is the same mapping whether it was sent, is in the settings or was saved. Within a column, the order decides. */
function mappingOf({ options, layout, savedMapping = [] }: ImportPlan): [string, string][] {
  const all = [...(options.mapping ?? []), ...(layout.provider.aliases ?? []), ...savedMapping];
  const firsts = all.filter(({ source }, at) => all.findIndex((other) => other.source === source) === at);
  const entries = firsts.map(({ source, column }): [string, string] => [column ?? `drop ${source}`, source]);
  return entries.sort(([a], [b]) => Number(a > b) - Number(a < b));
}

/** A new password does not make it another store. */
const addressOf = (target: string | undefined) => target?.replace(/\/\/.*@/, "//");

export type Hashes = readonly (string | undefined)[];

/** One for each file as it was sent. A report has an entry for each table, and a zip file may hold several. */
export const hashesOf = ({ files }: Report): Hashes =>
  files.filter(({ isLaterMember }) => !isLaterMember).map(({ sha256 }) => sha256);

/** Stands for the bytes, and for all that decides which rows they give. Guards do not. */
export function fingerprintOf(plan: ImportPlan, hashes: Hashes): string {
  const { layout, options } = plan;
  const { provider, transform } = layout;
  const reading = OPTION_NAMES.flatMap((name) => {
    const { affects, usual } = OPTIONS[name];
    return affects === "rows" && name !== "mode" && name !== "mapping" && (options[name] ?? usual) !== usual
      ? [[name, options[name]]]
      : [];
  });
  const described = {
    ...pick(provider, OF_PROVIDER),
    types: undefined,
    transform: transform && (transform.source ?? transform.toString()),
    target: addressOf(provider.target),
    // A file of corrections changes its mode only once it is read, so the mode that was asked for counts.
    mode: options.mode ?? "APPEND",
    mapping: mappingOf(plan),
    reading: reading.sort(([a], [b]) => (String(a) < String(b) ? -1 : 1)),
  };
  return sha256(JSON.stringify([hashes, { ...inCanonicalForm(described), types: typesOf(provider) }]));
}

const ROUND_LIMITS = [
  ...Array(101).keys(),
  ...[100, 1000, 10_000, 100_000].flatMap((power) => [2, 2.5, 5, 10].map((times) => times * power)),
];

/** What guards may have been set to, besides what they are now. */
const LIKELY_GUARDS: Partial<Record<keyof ImportOptions, readonly unknown[]>> = {
  maxRejected: ROUND_LIMITS,
  onMissing: ["WARN", "REJECT"],
  allowEmpty: [true, false],
};

/** What format 1 may have stored for this file. It left the layout out, and hashed the guards, so likely ones are tried. */
export function firstFormatFingerprints({ layout, options }: ImportPlan, hashes: Hashes): Set<string> {
  const named = (kind: string) => OPTION_NAMES.filter((name) => name !== "mode" && OPTIONS[name].affects === kind);
  let sets: [string, unknown][][] = [
    [...named("rows").map((name): [string, unknown] => [name, options[name]]), ["mode", options.mode ?? "APPEND"]],
  ];
  for (const name of named("guard")) {
    const values = new Set([undefined, options[name], layout.provider.options[name], ...(LIKELY_GUARDS[name] ?? [])]);
    sets = sets.flatMap((set) => Array.from(values, (value): [string, unknown][] => [...set, [name, value]]));
  }
  const given = (set: [string, unknown][]) => set.filter(([, value]) => value !== undefined).sort(byName);
  return new Set(sets.map((set) => sha256(JSON.stringify([hashes, given(set)]))));
}
