import type { RE2JS } from "re2js";
import { re2js } from "../lazy/libraries.js";
import { textOf } from "../messages/errors.js";
import { COLUMN_TYPES, parsePlain, TYPES } from "../values/column-types.js";
import { ruleCheck } from "../values/rules.js";
import { isProblem } from "../values/value.js";
import type { Path } from "./explain.js";
import { NameIndex, nameKey, noSuchColumn, suggestion } from "./names.js";
import { bareColumn, type RawColumn, type RawDataset, type RawSettings } from "./schema.js";
import { type Column, type Dataset, DEFAULT_PROVIDER, providerKey } from "./settings.js";
import type { SettingsSource } from "./source.js";

/** PostgreSQL's tables take 1,600 columns, and its names 63 bytes. */
const MAX_COLUMNS = 1000;
const MAX_NAME_BYTES = 63;
/** An entry of a PostgreSQL index takes 2,704 bytes, and a character up to four. Both engines keep to it. */
const MAX_INDEXED_LENGTH = 600;

export function buildDatasets(raw: RawSettings, source: SettingsSource): Dataset[] {
  if (!raw.datasets) return [shortFormDataset(raw, source)];
  const entries = new Map(Object.entries(raw.datasets));
  if (entries.size === 0) source.fail(["datasets"], "Name at least one dataset.");
  const built = new Map<string, Dataset>();

  // Parents are built, and so listed, before their children.
  const build = (name: string, entry: RawDataset, below: readonly string[]): Dataset => {
    const known = built.get(name);
    if (known) return known;
    const path = ["datasets", name];
    checkName(name, [...built.keys()], source);
    let parent: Dataset | undefined;
    if (entry.parent !== undefined) {
      const parentEntry = entries.get(entry.parent);
      const at = [...path, "parent"];
      if (!parentEntry) source.fail(at, `There is no such dataset. ${suggestion(entry.parent, [...entries.keys()])}`);
      if (below.includes(entry.parent)) source.fail(at, "A dataset cannot be its own parent or ancestor.");
      parent = build(entry.parent, parentEntry, [...below, entry.parent]);
    }
    const dataset = buildDataset(name, entry, parent, path, source);
    built.set(name, dataset);
    return dataset;
  };
  for (const [name, entry] of entries) build(name, entry, [name]);
  return [...built.values()];
}

function shortFormDataset({ providers }: RawSettings, source: SettingsSource): Dataset {
  const id = Object.keys(providers).find((name) => providerKey(name) === DEFAULT_PROVIDER);
  const columns = id === undefined ? undefined : providers[id].columns;
  const path = ["providers", id ?? DEFAULT_PROVIDER];
  if (!columns) source.fail(path, "Without `datasets`, the provider `default` must list the wanted `columns`.");
  return buildDataset("records", { columns, key: [] }, undefined, path, source);
}

function checkName(name: string, earlier: readonly string[], source: SettingsSource): void {
  const path = ["datasets", name];
  if (!/^[^\p{Cc}\p{Cs}]+$/u.test(name) || Buffer.byteLength(name) > MAX_NAME_BYTES) {
    source.fail(
      path,
      `A dataset's name is also its SQL view's, so it takes 1 to ${MAX_NAME_BYTES} bytes of plain text.`,
    );
  }
  if (/^(intake|sqlite|pg)_/i.test(name))
    source.fail(path, "The database keeps names that begin like this. Choose another.");
  const twin = earlier.find((other) => nameKey(other) === nameKey(name));
  if (twin !== undefined) source.fail(path, `This is too like the dataset "${twin}". Choose another name.`);
}

function buildDataset(
  name: string,
  raw: RawDataset,
  parent: Dataset | undefined,
  path: Path,
  source: SettingsSource,
): Dataset {
  if (raw.columns.length > MAX_COLUMNS)
    source.fail([...path, "columns"], `A dataset has at most ${MAX_COLUMNS} columns.`);
  const rawColumns = raw.columns.map((column) => (typeof column === "string" ? bareColumn(column) : column));
  const positions = indexColumns(rawColumns, [...path, "columns"], source);
  const key = raw.key.map((part, at) => {
    const position = positions.get(part);
    const where = [...path, "key", at];
    if (position === undefined) source.fail(where, noSuchColumn(part, rawColumns));
    const { type } = rawColumns[position];
    if (!TYPES[type].isIndexable) source.fail(where, `A ${type} column cannot be part of a key.`);
    return position;
  });
  if (new Set(key).size < key.length) source.fail([...path, "key"], "Name each column once.");
  const keyTexts = key.filter((position) => TYPES[rawColumns[position].type].encoding === "text").length;
  const columns = rawColumns.map((column, at) => {
    const inKey = key.includes(at);
    const isIndexedText = TYPES[column.type].encoding === "text" && (inKey || column.index);
    const fitting = Math.floor(MAX_INDEXED_LENGTH / (inKey ? keyTexts : 1));
    const maxLength = isIndexedText ? Math.min(column.maxLength ?? fitting, fitting) : column.maxLength;
    return buildColumn({ ...column, maxLength, required: column.required || inKey }, [...path, "columns", at], source);
  });
  const populate = typeof raw.populate === "string" ? source.resolve(raw.populate) : raw.populate;
  const dataset: Dataset = { ...raw, name, place: source.place(path), columns, positions, key, parent, populate };
  if (parent) checkParent(dataset, parent, path, source);
  if (Array.isArray(populate)) {
    const at = populate.findIndex((row) => row.length !== columns.length);
    if (at >= 0)
      source.fail([...path, "populate", at], `Give ${columns.length} values, one for each column, with null for none.`);
  }
  return dataset;
}

function indexColumns(columns: readonly RawColumn[], path: Path, source: SettingsSource): NameIndex<number> {
  const positions = new NameIndex<number>();
  const taken = new Map<string, number>();
  columns.forEach((column, at) => {
    for (const name of [column.name, ...column.aliases]) {
      const other = taken.get(name.toLowerCase()) ?? at;
      if (other !== at)
        source.fail([...path, at], `"${name}" already names the column "${columns[other].name}". Choose another name.`);
      taken.set(name.toLowerCase(), at);
      positions.add(name, at);
    }
  });
  return positions;
}

function checkParent(child: Dataset, parent: Dataset, path: Path, source: SettingsSource): void {
  if (parent.key.length === 0) source.fail([...path, "parent"], `The parent "${parent.name}" needs a key.`);
  const fits = (position: number, at: number) => child.columns[child.key[at]]?.type === parent.columns[position].type;
  if (parent.key.every(fits)) return;
  const wanted = parent.key.map((position) => `${parent.columns[position].name} (${parent.columns[position].type})`);
  source.fail(
    [...path, "key"],
    `The key must begin with a column for each of its parent's, of the same type: ${wanted.join(", ")}.`,
  );
}

function buildColumn(raw: RawColumn, path: Path, source: SettingsSource): Column {
  const { type } = raw;
  for (const rule of ["min", "max", "maxLength", "pattern"] as const) {
    const types = COLUMN_TYPES.filter((one) => TYPES[one].rules.includes(rule));
    if (raw[rule] !== undefined && !types.includes(type)) {
      source.fail([...path, rule], `This rule is for columns of type ${types.join(", ")}, and this one is ${type}.`);
    }
  }
  if (raw.index && !TYPES[type].isIndexable) source.fail([...path, "index"], `A ${type} column cannot have an index.`);
  const typed = (text: string, ...at: Path) => {
    const value = parsePlain(type, text);
    if (value === null || isProblem(value))
      source.fail([...path, ...at], `"${text}" ${value?.reason ?? "is no value."}`);
    return value;
  };
  const optional = (rule: "min" | "max" | "default") => (raw[rule] === undefined ? undefined : typed(raw[rule], rule));
  const column = {
    ...raw,
    min: optional("min"),
    max: optional("max"),
    default: optional("default"),
    oneOf: raw.oneOf?.map((text, at) => typed(text, "oneOf", at)),
    pattern: raw.pattern === undefined ? undefined : compilePattern(raw.pattern, [...path, "pattern"], source),
  };
  if (column.min !== undefined && column.max !== undefined && column.min > column.max) {
    source.fail([...path, "max"], `It must be at least \`min\`, which is ${raw.min}.`);
  }
  const broken = column.default === undefined ? undefined : ruleCheck(type, column)?.(column.default);
  if (broken) source.fail([...path, "default"], `"${raw.default}" ${broken.reason}`);
  return column;
}

function compilePattern(pattern: string, path: Path, source: SettingsSource): RE2JS {
  try {
    return re2js().RE2JS.compile(pattern);
  } catch (error) {
    return source.fail(path, `${textOf(error)}. Patterns are RE2, which has no lookaround or back-references.`);
  }
}
