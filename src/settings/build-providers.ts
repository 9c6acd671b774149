import { buildSchedule } from "./expect.js";
import type { Path } from "./explain.js";
import { resolveFormats } from "./formats.js";
import { buildInbox } from "./inbox.js";
import { buildAliases } from "./mapping.js";
import { isWholeStock, needsKey } from "./modes.js";
import { nearMiss, noSuchColumn, suggestion } from "./names.js";
import type { RawProvider, RawRecordType, RawSettings } from "./schema.js";
import {
  type Action,
  type Dataset,
  DEFAULT_PROVIDER,
  type Provider,
  providerKey,
  type RecordType,
} from "./settings.js";
import type { SettingsSource } from "./source.js";

export function buildProviders(
  raw: RawSettings,
  datasets: readonly Dataset[],
  source: SettingsSource,
): Map<string, Provider> {
  const entries = Object.entries(raw.providers);
  if (datasets.length === 1 && !entries.some(([id]) => providerKey(id) === DEFAULT_PROVIDER)) {
    entries.unshift([DEFAULT_PROVIDER, { name: "Default", values: {} }]);
  }
  const providers = new Map<string, Provider>();
  for (const [id, entry] of entries) {
    const provider = buildProvider(id, { review: entry.target ? "never" : raw.review, ...entry }, datasets, source);
    const twin = providers.get(provider.key);
    if (twin)
      source.fail(
        ["providers", id],
        `This is the provider "${twin.id}" again: case, spaces and punctuation do not count.`,
      );
    providers.set(provider.key, provider);
  }
  return providers;
}

function buildProvider(id: string, raw: RawProvider, datasets: readonly Dataset[], source: SettingsSource): Provider {
  const path = ["providers", id];
  const {
    name,
    dataset,
    columns,
    aliases,
    when,
    values,
    records,
    transform,
    target,
    inbox,
    expect,
    parser,
    review = "never",
    ignoreChecks = [],
    keepImports,
    renamedFrom,
    ...options
  } = raw;
  const hasValues = Object.keys(values).length > 0;
  if (records && (dataset ?? when ?? transform ?? (hasValues || undefined))) {
    source.fail(
      [...path, "records"],
      "With `records`, put `dataset`, `when` and `values` on each record type, and use no `transform`.",
    );
  }
  if (records && aliases)
    source.fail([...path, "aliases"], "With `records`, cells go by position, so they have no names.");
  if (transform && hasValues) source.fail([...path, "values"], "Use `values` or `transform`, not both.");
  const types = records
    ? records.map((type, at) => buildType(type, [...path, "records", at], datasets, source))
    : [buildType({ dataset, columns, when, values }, path, datasets, source)];
  options.formats &&= resolveFormats(
    options.formats,
    types.map((type) => type.dataset),
    (column, text) => source.fail([...path, "formats", column], text),
  );
  const keyless = types.find((type) => type.dataset.key.length === 0);
  const { mode = "APPEND" } = options;
  if (keyless && needsKey(mode)) {
    source.fail([...path, "mode"], `This mode needs a \`key\` on the dataset "${keyless.dataset.name}".`);
  }
  if (target && records)
    source.fail([...path, "target"], "A target takes one kind of document, so it cannot go with `records`.");
  if (target && isWholeStock(mode))
    source.fail([...path, "mode"], "A target cannot swap its documents in one step. Use upsert.");
  if (target && review !== "never")
    source.fail([...path, "review"], "A target takes documents as they are read, so they cannot be held for review.");
  return {
    key: providerKey(id),
    id,
    name: name ?? id,
    configured: true,
    columns,
    aliases: aliases && buildAliases(aliases, types[0].dataset, [...path, "aliases"], source),
    types,
    mixed: records !== undefined,
    transform: transform === undefined ? undefined : source.locate(source.resolve(transform), [...path, "transform"]),
    target,
    inbox: inbox && buildInbox(inbox, [...path, "inbox"], source),
    expect: expect && buildSchedule(expect, options.timezone, [...path, "expect"], source),
    parser,
    options: parser?.delimiter ? { delimiter: parser.delimiter, ...options } : options,
    review,
    ignoreChecks,
    keepImports,
    renamedFrom,
    nearMisses: transform
      ? []
      : types.flatMap((type, at) => nearMisses(type, records ? [...path, "records", at] : path, source)),
  };
}

function buildType(
  raw: Partial<RawRecordType>,
  path: Path,
  datasets: readonly Dataset[],
  source: SettingsSource,
): RecordType {
  const names = datasets.map(({ name }) => name);
  const dataset = datasets.find(
    ({ name }) => name === raw.dataset || (raw.dataset === undefined && names.length === 1),
  );
  if (!dataset) {
    if (raw.dataset === undefined) source.fail(path, `Say which \`dataset\` its files go to: ${names.join(", ")}.`);
    source.fail([...path, "dataset"], `There is no such dataset. ${suggestion(raw.dataset, names)}`);
  }
  const filled = new Set<number>();
  raw.columns?.forEach((name, at) => {
    const position = dataset.positions.get(name);
    if (position === undefined) return;
    if (filled.has(position))
      source.fail([...path, "columns", at], `The column "${dataset.columns[position].name}" is listed twice.`);
    filled.add(position);
  });
  const values = Object.entries(raw.values ?? {}).map(([name, text]) => {
    const position = dataset.positions.get(name);
    const at = [...path, "values", name];
    if (position === undefined) source.fail(at, noSuchColumn(name, dataset.columns));
    return [position, source.locate(text, at)] as const;
  });
  const actions = Object.entries(raw.actions ?? {}).map(([action, text]) => {
    const at = [...path, "actions", action];
    if (action !== "insert" && dataset.key.length === 0)
      source.fail(at, `This needs a \`key\` on the dataset "${dataset.name}".`);
    return [action as Action, source.locate(text, at)] as const;
  });
  return {
    dataset,
    columns: raw.columns,
    when: raw.when === undefined ? undefined : source.locate(raw.when, [...path, "when"]),
    values: new Map(values),
    actions: actions.length > 0 ? new Map(actions) : undefined,
  };
}

function nearMisses(
  { dataset, columns = [], values }: RecordType,
  path: Path,
  source: SettingsSource,
): Provider["nearMisses"] {
  const filled = new Set([...values.keys(), ...columns.map((name) => dataset.positions.get(name))]);
  const unfilled = dataset.columns.filter((_, position) => !filled.has(position));
  return columns.flatMap((name, at) => {
    if (dataset.positions.get(name) !== undefined) return [];
    const meant = unfilled.find((column) => nearMiss(name, [column.name, ...column.aliases]));
    return meant ? [{ name, meant: meant.name, place: source.place([...path, "columns", at]) }] : [];
  });
}
