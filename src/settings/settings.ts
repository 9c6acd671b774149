import type { CheckKind } from "../generated/schema.js";
import { badInput, RequestError } from "../messages/errors.js";
import { quoted } from "../messages/message.js";
import type { ColumnType } from "../values/column-types.js";
import type { Rules } from "../values/rules.js";
import type { Value } from "../values/value.js";
import type { Schedule } from "./expect.js";
import type { ImportOptions } from "./import-options.js";
import type { Inbox } from "./inbox.js";
import type { Mapping } from "./mapping.js";
import { type NameIndex, nameKey } from "./names.js";
import type { ParserOptions, RawSettings } from "./schema.js";
import type { Webhook } from "./webhooks.js";

export interface Column extends Rules {
  readonly name: string;
  readonly type: ColumnType;
  readonly required: boolean;
  readonly default?: Value;
  readonly aliases: readonly string[];
  readonly index: boolean;
  readonly renamedFrom?: string;
  readonly graphqlName?: string;
}

export interface Dataset {
  readonly name: string;
  /** Where the settings define it. */
  readonly place: string;
  readonly columns: readonly Column[];
  /** The position of each column, by its name or an alias. */
  readonly positions: NameIndex<number>;
  /** The positions of the key's columns. Empty if there is no key. */
  readonly key: readonly number[];
  readonly parent?: Dataset;
  readonly populate?: string | readonly (readonly (string | null)[])[];
  readonly renamedFrom?: string;
  readonly graphqlName?: string;
}

/** Text from the settings that is checked later, with where it stands: "settings.yaml:12: providers.acme.when". */
export interface Located {
  readonly text: string;
  readonly place: string;
}

export type Action = "insert" | "update" | "upsert" | "delete";

export interface RecordType {
  readonly dataset: Dataset;
  readonly columns?: readonly string[];
  readonly when?: Located;
  /** Expressions by the position of their column. */
  readonly values: ReadonlyMap<number, Located>;
  readonly actions?: ReadonlyMap<Action, Located>;
}

export interface Provider {
  /** What its name is matched by. */
  readonly key: string;
  readonly id: string;
  readonly name: string;
  readonly configured: boolean;
  /** Its own `columns`, if it has any. */
  readonly columns?: readonly string[];
  /** Its own names for columns, if it has any. */
  readonly aliases?: Mapping;
  /** An ordinary provider has one. */
  readonly types: readonly RecordType[];
  /** Whether the settings give it `records`. */
  readonly mixed: boolean;
  readonly transform?: Located;
  readonly target?: string;
  readonly inbox?: Inbox;
  readonly expect?: Schedule;
  readonly parser?: ParserOptions;
  readonly options: ImportOptions;
  /** Its own, or else the one at the top of the settings. */
  readonly review: RawSettings["review"];
  readonly ignoreChecks: readonly CheckKind[];
  readonly keepImports?: number;
  readonly renamedFrom?: string;
  /** Its columns that are dropped although they nearly match a wanted one. */
  readonly nearMisses: readonly { readonly name: string; readonly meant: string; readonly place: string }[];
}

export interface Settings extends Readonly<Omit<RawSettings, "datasets" | "providers" | "webhooks">> {
  readonly datasets: readonly Dataset[];
  readonly providers: ReadonlyMap<string, Provider>;
  readonly webhooks: readonly Webhook[];
  /** Where they were read from, unless they were given as text. */
  readonly file?: string;
}

export const DEFAULT_PROVIDER = "default";

/** No provider at all means `default`. */
export const providerKey = (name?: string | null): string => nameKey(name ?? "") || DEFAULT_PROVIDER;

export const datasetsOf = (provider: Provider): Dataset[] => [...new Set(provider.types.map((type) => type.dataset))];

/** The provider `default` with a dataset's own columns, and no habits. */
export const plainProvider = (dataset: Dataset): Provider => ({
  key: DEFAULT_PROVIDER,
  id: DEFAULT_PROVIDER,
  name: "Default",
  configured: true,
  types: [{ dataset, values: new Map() }],
  mixed: false,
  options: {},
  review: "never",
  ignoreChecks: [],
  nearMisses: [],
});

/** The provider whose layout serves this one's files, if any does. */
export function layoutSource(settings: Settings, key: string): Provider | undefined {
  return settings.providers.get(key) ?? settings.providers.get(DEFAULT_PROVIDER);
}

/** The datasets that a provider's token may know of: those that it sends to, and their parents. */
export function datasetsKnownTo(settings: Settings, provider: string): Dataset[] {
  const source = layoutSource(settings, providerKey(provider));
  const known = new Set(source && datasetsOf(source));
  for (const { parent } of known) if (parent) known.add(parent);
  return settings.datasets.filter((dataset) => known.has(dataset));
}

/** The provider that sends under this name. An unknown one keeps its name and gets the layout of `default`. */
export function providerFor(settings: Settings, name?: string | null): Provider {
  const key = providerKey(name);
  const source = layoutSource(settings, key);
  if (source?.key === key) return source;
  const id = name?.trim() || DEFAULT_PROVIDER;
  if (!source || settings.unknownProviders === "reject") {
    throw new RequestError(
      "UNKNOWN_PROVIDER",
      `There is no provider ${quoted(id)}. Check the name, or add it to the settings.`,
    );
  }
  if (id.length > 100 || /[\p{Cc}\p{Cs}]/u.test(id)) {
    throw badInput("A provider's name has at most 100 characters, and no control characters.");
  }
  return { ...source, key, id, name: id, configured: false };
}

export const descendsFrom = (child: Dataset, ancestor: Dataset): boolean =>
  child.parent !== undefined && (child.parent === ancestor || descendsFrom(child.parent, ancestor));
