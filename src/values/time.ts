import type { Conventions } from "./conventions.js";
import { isIsoDay, NOT_A_DATE, parseDay } from "./day.js";
import { instantsOf } from "./timezone.js";
import { misfit, type Parsed, type Problem } from "./value.js";

const WITH_TIME =
  /^(.+?)(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s?(?:([AP])\.?M\.?)? ?(Z|UTC|GMT)?(?:([+-])(\d\d?)(?::?(\d\d))?)?$/i;
const COMPACT = /^(\d{8})T(\d\d)(\d\d)(\d\d)/;
const NO_SUCH_TIME = misfit("has a time of day that does not exist.");

interface Moment {
  day: string;
  /** Milliseconds since midnight. */
  time: number;
  /** Whether digits past the millisecond were left out. */
  finer: boolean;
  offset: number | undefined;
}

function parseMoment(text: string, conventions: Conventions): Moment | Problem {
  if (text.length > 80) return NOT_A_DATE;
  const match = text.includes(":") || COMPACT.test(text) ? WITH_TIME.exec(text.replace(COMPACT, "$1T$2:$3:$4")) : null;
  const [, date = text, hours = "0", minutes = "0", seconds = "0", fraction = "", half, utc, sign, ...zone] =
    match ?? [];
  const hour = half ? (Number(hours) % 12) + (half.toUpperCase() === "P" ? 12 : 0) : Number(hours);
  const [zoneHours, zoneMinutes] = [Number(zone[0] ?? 0), Number(zone[1] ?? 0)];
  if (Number(hours) > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59) return NO_SUCH_TIME;
  if (zoneHours > 14 || zoneMinutes > 59) return misfit("has an offset from UTC that does not exist.");
  const day = parseDay(date, conventions);
  if (typeof day !== "string") return day;
  return {
    day,
    time: ((hour * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000 + Number(fraction.slice(0, 3).padEnd(3, "0")),
    finer: /[1-9]/.test(fraction.slice(3)),
    offset: sign || utc ? (sign === "-" ? -60_000 : 60_000) * (zoneHours * 60 + zoneMinutes) : undefined,
  };
}

/** A file has few different dates, so each spelling is worked out once. */
export function dateParser(conventions: Conventions): (text: string) => Parsed {
  const known = new Map<string, string>();
  return (text) => {
    if (isIsoDay(text)) return text;
    const seen = known.get(text);
    if (seen !== undefined) return seen;
    const moment = parseMoment(text, conventions);
    if ("kind" in moment) return moment;
    if (moment.time !== 0 || moment.finer) {
      const reason = `has a time of day, which was dropped: the column holds ${moment.day}.`;
      return { kind: "warning", code: "TIME_DROPPED", reason, value: moment.day };
    }
    // A slice would keep its whole chunk of the file alive, so the key is a copy.
    if (known.size < 20_000) known.set(Buffer.from(text).toString(), moment.day);
    return moment.day;
  };
}

export function parseDatetime(text: string, conventions: Conventions): Parsed {
  const moment = parseMoment(text, conventions);
  if (moment === NOT_A_DATE) return misfit("is not a date and time. Write it like 2024-03-25T09:30:00+01:00.");
  if ("kind" in moment) return moment;
  const { timezone } = conventions;
  const clock = Date.parse(`${moment.day}T00:00:00Z`) + moment.time;
  const instants = moment.offset === undefined ? instantsOf(clock, timezone) : [clock - moment.offset];
  if (instants.length === 0) return misfit(`does not exist in ${timezone}, where the clocks went forward over it.`);
  const value = new Date(instants[0]).toISOString();
  if (value.length !== 24 || value < "0001") return misfit("is outside the years 1 to 9999.");
  if (instants.length > 1) {
    const reason = `came twice in ${timezone}, and the earlier was taken. Add an offset such as +01:00 to choose.`;
    return { kind: "warning", code: "AMBIGUOUS_TIME", reason, value };
  }
  if (!moment.finer) return value;
  return {
    kind: "warning",
    code: "TIME_DROPPED",
    reason: `is finer than a millisecond, and was cut to ${value}.`,
    value,
  };
}
