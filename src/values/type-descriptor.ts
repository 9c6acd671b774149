import type { ColumnConventions } from "./column-conventions.js";
import type { Parser, Value } from "./value.js";

/**
 * The form in which a value travels to and from the database. Each engine writes, compares and exports by this alone,
 * so a new type that takes one of these needs no change in `db/`. `day` and `instant` are ISO 8601 text, `flag` is 1 or
 * 0, and `json` is JSON text.
 */
export type Encoding = "text" | "integer" | "float" | "flag" | "day" | "instant" | "json";

/** All that differs between column types. */
export interface TypeDescriptor {
  /** Makes the reader of one column's cells. It is given text that is trimmed and not empty. */
  parser(column: ColumnConventions): Parser;
  /** Which of a file's conventions its cells follow. */
  readonly follows?: "dateOrder" | "decimalMark";
  /** The rules that the settings may put on it, besides `required`, `default` and `oneOf`. */
  readonly rules: readonly ("min" | "max" | "maxLength" | "pattern")[];
  /** Whether it can be part of a key or have an index. */
  readonly isIndexable: boolean;
  /** Its column's type on each engine. A released one never changes. */
  readonly sql: { readonly sqlite: string; readonly postgres: string };
  readonly encoding: Encoding;
  /** Its scalar in the typed schema, and which tests its filter has besides those for equality. */
  readonly graphql: { readonly scalar: string; readonly isOrdered: boolean; readonly isSearchable: boolean };
  /** A stored value as clients see it, where that is not the value itself. */
  toJson?(value: NonNullable<Value>): unknown;
  /** A stored value as a file has it, where that is not its `String`. */
  toText?(value: NonNullable<Value>): string;
  /** Set if a grid may read its plainest cells from their bytes, in which case `parser` does not see them. */
  readonly shortcut?: "text" | "date" | "integer" | "decimal";
  /** What a cell must look like for `init` to guess this type. The parser is lenient, as a guess must not be. */
  readonly looks?: RegExp;
}
