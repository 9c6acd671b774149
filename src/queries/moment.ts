import { badInput } from "../messages/errors.js";

const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?)?$/i;

/** An argument's moment, in milliseconds. With no offset it is in UTC, wherever the server stands. */
export function momentOf(argument: string, value: unknown): number | undefined {
  if (value === undefined || value === null) return undefined;
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value.getTime();
  const [, day, time = "00:00", offset = "Z"] = (typeof value === "string" && ISO.exec(value.trim())) || [];
  const moment = Date.parse(`${day}T${time}${offset}`);
  // JavaScript would read 30 February as a day in March.
  if (!Number.isNaN(moment) && new Date(day).toISOString().startsWith(day)) return moment;
  throw badInput(`\`${argument}\` takes a day or a moment, such as 2025-03-01 or 2025-03-01T06:00:00Z.`);
}
