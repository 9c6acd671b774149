import type { Cron } from "croner";
import * as z from "zod";
import { croner } from "../lazy/libraries.js";
import { textOf } from "../messages/errors.js";
import { timezoneName } from "../values/timezone.js";
import type { Path } from "./explain.js";
import { number, readable } from "./fields.js";
import type { SettingsSource } from "./source.js";

const HOURS_OF_A_YEAR = 8784;
const minutes = number(0, HOURS_OF_A_YEAR * 60);

export const expectSchema = z.strictObject({
  cron: z.string().optional().describe("When a file is due, such as `0 6 * * 1-5` for 06:00 on weekdays."),
  timezone: readable(timezoneName, "a time zone, such as Europe/Berlin")
    .optional()
    .describe("The zone of `cron`. The provider's `timezone` by default, or else UTC."),
  everyHours: number(0, HOURS_OF_A_YEAR).optional().describe("In place of `cron`: the longest wait between files."),
  graceMinutes: minutes.default(0).describe("How long after it is due a file may come before the feed is late."),
  earlyMinutes: minutes
    .optional()
    .describe("How long before a time of `cron` a file may come and count for it. As `graceMinutes` by default."),
});

/** When a provider's files are due. */
export type Schedule = { readonly graceMs: number } & (
  | { readonly cron: Cron; readonly earlyMs: number }
  | { readonly cron?: undefined; readonly everyMs: number }
);

export function buildSchedule(
  { cron, timezone, everyHours, graceMinutes, earlyMinutes }: z.output<typeof expectSchema>,
  providersZone: string | undefined,
  path: Path,
  source: SettingsSource,
): Schedule {
  const graceMs = Math.round(graceMinutes * 60_000);
  if (cron !== undefined && everyHours !== undefined) source.fail(path, "Give `cron` or `everyHours`, not both.");
  if (cron === undefined) {
    if (everyHours === undefined) source.fail(path, "Say when files are due, with `cron` or `everyHours`.");
    if (everyHours === 0) source.fail([...path, "everyHours"], "It must be more than 0.");
    if (earlyMinutes !== undefined) source.fail([...path, "earlyMinutes"], "This goes with `cron`.");
    return { graceMs, everyMs: Math.round(everyHours * 3_600_000) };
  }
  try {
    const earlyMs = Math.round((earlyMinutes ?? graceMinutes) * 60_000);
    return { graceMs, earlyMs, cron: readCron(cron, timezone ?? providersZone ?? "UTC") };
  } catch (error) {
    const cause = textOf(error).replace(/^Cron\w+: |\.$/g, "");
    return source.fail([...path, "cron"], `Expected a pattern such as "0 6 * * 1-5": ${cause}.`);
  }
}

function readCron(pattern: string, timezone: string): Cron {
  // croner would take it for one date.
  if (pattern.includes(":")) throw new Error("the minute comes first, then the hour, with no colon");
  const cron = new (croner().Cron)(pattern, { timezone });
  if (!cron.nextRun()) throw new Error("this time never comes");
  return cron;
}
