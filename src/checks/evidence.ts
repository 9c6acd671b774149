import type { Check } from "../generated/schema.js";
import type { Carried } from "../values/value.js";
import type { ColumnStatistics, Statistics } from "./statistics.js";

/** What the checks know of one dataset in one import. */
export interface Evidence {
  readonly dataset: string;
  readonly isWholeStock: boolean;
  readonly now: Statistics;
  /** Imports that still stand, newest first. */
  readonly past: readonly Statistics[];
  /** How many live rows a whole stock would take the place of. Missing for a target, and for an append with no key. */
  readonly liveRows?: number;
  /** The import that had the same bytes, if later ones have changed its rows. */
  readonly repeats?: number;
  /** The line of the last record, if the file ends in the middle of it. */
  readonly brokenLine?: number;
  /** The columns with enough rows for a verdict, and which no earlier check has explained. */
  readonly columns: readonly ColumnEvidence[];
}

export interface ColumnEvidence {
  readonly name: string;
  readonly isKey: boolean;
  readonly now: ColumnStatistics;
  /** Newest first, from imports in which it had the same type. It may be empty. */
  readonly past: readonly ColumnStatistics[];
  /** Its sampled values. */
  readonly values: readonly Carried[];
  /** Its live and new value in each sampled row whose key is live, in the same order for all columns. Empty if few. */
  readonly matched: readonly Match[];
  /** Whether matched rows show that its values stay as they were, so that a change in their spread is one of rows. */
  readonly isSteady: boolean;
}

export interface Match {
  readonly before: Carried;
  readonly after: Carried;
}

export type Finding = Omit<Check, "kind" | "dataset">;

export type Finder = (evidence: Evidence) => Finding[];

/** A check that looks at one column at a time. */
export const eachColumn =
  (find: (column: ColumnEvidence, evidence: Evidence) => Omit<Finding, "column"> | undefined): Finder =>
  (evidence) => {
    const findings: Finding[] = [];
    for (const column of evidence.columns) {
      const finding = find(column, evidence);
      if (finding) findings.push({ ...finding, column: column.name });
    }
    return findings;
  };
