import { quoted } from "../messages/message.js";
import type { ColumnConventions } from "./column-conventions.js";
import { type Day, NOT_A_DATE, parseDay } from "./day.js";
import { instantsOf } from "./timezone.js";
import { misfit, type Problem } from "./value.js";
import { offsetsNamed } from "./zone-names.js";

/** A day and a time on some clock. */
export interface Moment {
  readonly day: Day;
  /** Milliseconds since midnight. */
  readonly time: number;
  /** Whether digits past the millisecond were left out. */
  readonly finer: boolean;
  /** How far that clock is ahead of UTC, if the cell says. */
  readonly offset: number | undefined;
}

const DATE = String.raw`(.+?)(?:T|,? (?:at |um |à |a las |alle |om |às |- )?|(?<=日)|(?<=/\d{4}):)`;
const CLOCK = String.raw`(\d\d?)(?::(\d\d)(?::(\d\d)(?:(?:[.,]|:(?=\d{3} ?[AP]M))(\d+))?)?|(?= ?[AP]\.?M))(?: ?([AP])\.? ?M\b\.?| Uhr)?`;
/** After an offset, a zone's name only repeats it. */
const ZONE = String.raw`(?: ?(?:Z|UTC|GMT)? ?([+-])(\d\d?)(?::?(\d\d))?(?: \(.+\)| (?![AP]M)[A-Z]{2,5}|\[.+\])?| ?([A-Z]{1,5}))?`;
const WITH_TIME = new RegExp(`^${DATE}${CLOCK}${ZONE}$`, "i");
const COMPACT = /^(\d{8})T(\d\d)(\d\d)(\d\d)/;
/** As C and Unix write it: `Fri Apr 5 10:15:00 UTC 2024`. */
const YEAR_AFTER_TIME = /^(\p{L}[\p{L} ]+ \d\d?) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})$/u;
const NO_SUCH_TIME = misfit("has a time of day that does not exist.");

export const clockOf = ({ day, time }: Moment): number => Date.parse(`${day.iso}T00:00:00Z`) + time;

/** Reads a date that is spelled out, with or without a time. */
export function parseMoment(cell: string, column: ColumnConventions): Moment | Problem {
  if (cell.length > 120) return NOT_A_DATE;
  const text = /\s\s|[^\S ]/.test(cell) ? cell.replace(/\s+/g, " ") : cell;
  const hasTime = text.includes(":") || COMPACT.test(text) || /m\.?$/i.test(text);
  const match = hasTime
    ? (WITH_TIME.exec(text) ??
      WITH_TIME.exec(text.replace(COMPACT, "$1T$2:$3:$4").replace(YEAR_AFTER_TIME, "$1 $3 $2")))
    : null;
  const [, date = text, hours = "0", minutes = "0", seconds = "0", fraction = "", half, sign, ...zone] = match ?? [];
  const hour = half ? (Number(hours) % 12) + (half.toUpperCase() === "P" ? 12 : 0) : Number(hours);
  const [zoneHours, zoneMinutes] = [Number(zone[0] ?? 0), Number(zone[1] ?? 0)];
  if (Number(hours) > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59) return NO_SUCH_TIME;
  if (zoneHours > 14 || zoneMinutes > 59) return misfit("has an offset from UTC that does not exist.");
  const day = parseDay(date, column);
  if ("kind" in day) return day;
  const zoneName: string | undefined = zone[2];
  const moment = {
    day,
    time: ((hour * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000 + Number(fraction.slice(0, 3).padEnd(3, "0")),
    finer: /[1-9]/.test(fraction.slice(3)),
    offset: sign
      ? (sign === "-" ? -60_000 : 60_000) * (zoneHours * 60 + zoneMinutes)
      : zoneName === "Z"
        ? 0
        : undefined,
  };
  return zoneName && zoneName !== "Z" ? inNamedZone(moment, zoneName, column.file.timezone) : moment;
}

/** Of several meanings, the import's own zone may pick one. */
function inNamedZone(moment: Moment, name: string, timezone: string): Moment | Problem {
  const offsets = offsetsNamed(name);
  if (offsets.length === 1) return { ...moment, offset: offsets[0] };
  if (offsets.length === 0)
    return misfit(`has the time zone ${quoted(name)}, which is not known. Write an offset such as +01:00.`);
  const clock = clockOf(moment);
  const offset = offsets.find((one) => instantsOf(clock, timezone).includes(clock - one));
  if (offset !== undefined) return { ...moment, offset };
  return misfit(
    `has the time zone ${quoted(name)}, which has several meanings. Set the option timezone to the one that is meant, or write an offset such as +01:00.`,
  );
}
