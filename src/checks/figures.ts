import type { CheckBar } from "../generated/schema.js";
import type { Finding } from "./evidence.js";
import { quantile, type Spread } from "./spread.js";
import { DAY } from "./statistics.js";

// The figures of a finding, for its sentence and its chart.

export type Chart = Pick<Finding, "measure" | "chart">;

export const figure = (number: number, digits = 9): string =>
  (number + 0).toLocaleString("en-US", { maximumSignificantDigits: digits });

export const percent = (share: number): string => `${figure(Number((share * 100).toFixed(share < 0.1 ? 1 : 0)))}%`;

export const dayText = (days: number): string => new Date(Math.round(days * DAY)).toISOString().slice(0, 10);

export const shareBar = (label: string, before: number, after: number): CheckBar => ({
  label,
  before: Math.round(before * 1000) / 10,
  after: Math.round(after * 1000) / 10,
});

export const shareChart = (of: string, ...chart: CheckBar[]): Chart => ({ measure: `Percent of ${of}`, chart });

const QUARTILES = Object.entries({ "Lower quartile": 0.25, Median: 0.5, "Upper quartile": 0.75 });

export const spreadChart = (measure: string, before: Spread, after: Spread): Chart => ({
  measure,
  chart: QUARTILES.map(([label, share]) => ({ label, before: quantile(before, share), after: quantile(after, share) })),
});
