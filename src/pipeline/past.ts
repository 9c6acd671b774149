import type { Mapping } from "../settings/mapping.js";
import type { Value } from "../values/value.js";

/** What is known from earlier imports. It is read only for a file whose header does not simply match. */
export interface Past {
  /** The provider's last file that still stands. */
  readonly last?: {
    readonly header?: readonly string[];
    /** Whether its cells went by position, under a header in unknown words. */
    readonly wasUnknown: boolean;
    /** The column that each of its cells filled. */
    readonly columns: readonly (string | undefined)[];
  };
  /** Some of the provider's own live rows, each with a value for every column. */
  readonly rows: readonly (readonly Value[])[];
  /** The names that any provider's mapping or aliases give to this dataset's columns. */
  readonly names: Mapping;
}

export const NO_PAST: Past = { rows: [], names: [] };
