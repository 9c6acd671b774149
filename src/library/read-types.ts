import type { Aggregate, ChangeKind, GroupSort, Measure, Profile } from "../generated/schema.js";
import type { Row, RowQuery } from "./types.js";

export type { Aggregate, ChangeKind, GroupSort, Measure, Profile };

// `schema.graphql` describes the arguments and results here, under the fields of the same names.

export interface AggregateQuery extends Omit<RowQuery, "orderBy"> {
  readonly groupBy?: readonly string[];
  readonly measures?: readonly Measure[];
  readonly orderBy?: readonly GroupSort[];
  readonly first?: number;
}

export interface ProfileQuery extends Omit<RowQuery, "orderBy"> {
  readonly columns?: readonly string[];
}

export interface KeyQuery extends Pick<RowQuery, "provider" | "dataset"> {
  /** A value for each of the key's columns, in the order of the settings. */
  readonly key: readonly unknown[];
}

export interface FeedQuery extends Pick<RowQuery, "provider" | "dataset"> {
  /** The `cursor` of the last change that was handled. Left out, the live rows come first, as `ADDED`. */
  readonly after?: string | null;
  /** Wait for new changes at the end, until `signal` fires or the loop is left. */
  readonly follow?: boolean;
  readonly signal?: AbortSignal;
}

export interface Change {
  readonly kind: ChangeKind;
  readonly dataset: string;
  readonly importId: string | null;
  readonly isRevert: boolean;
  readonly isPurge: boolean;
  /** Only the feed's changes have one. */
  readonly cursor: string | null;
  readonly before: Row | null;
  readonly after: Row | null;
}

export interface Version {
  readonly kind: ChangeKind | null;
  readonly importId: string;
  readonly row: Row | null;
}

/** The ways to get rows back out. */
export interface Reads {
  /** Rows of one state of the database, however long the reading takes. */
  rows(query?: RowQuery): AsyncIterable<Row>;
  /** Changes to the live rows in the order in which they took effect, reverts too. */
  changes(query?: FeedQuery): AsyncIterable<Change>;
  /** What one import changed, or if it is `HELD`, what it would. */
  importChanges(
    importId: string,
    query?: { readonly dataset?: string; readonly kind?: ChangeKind },
  ): AsyncIterable<Change>;
  aggregate(query?: AggregateQuery): Promise<Aggregate>;
  profile(query?: ProfileQuery): Promise<Profile>;
  rowByKey(query: KeyQuery & { readonly asOf?: string }): Promise<Row | null>;
  /** The newest version comes first. */
  keyHistory(query: KeyQuery & { readonly first?: number }): Promise<Version[]>;
}
