import type { ColumnConventions } from "./column-conventions.js";
import { countedMoment, undeclaredCount } from "./counted-time.js";
import { type Day, isIsoDay, NOT_A_DATE } from "./day.js";
import { clockOf, type Moment, parseMoment } from "./moment.js";
import { instantsOf } from "./timezone.js";
import { misfit, type Parsed, type Problem } from "./value.js";

const YEARS_AHEAD = 10;

function readMoment(text: string, column: ColumnConventions): Moment | Problem {
  const moment = (column.format.dates && countedMoment(text, column)) ?? parseMoment(text, column);
  return moment === NOT_A_DATE ? (undeclaredCount(text) ?? moment) : moment;
}

/** A year of two digits that lands far ahead is more likely a birth in the last century. */
function centuryDoubt({ iso, isShort }: Day, { format }: ColumnConventions, value: string): Problem | undefined {
  if (!isShort || format.latestYear !== undefined) return undefined;
  const horizon = new Date();
  horizon.setUTCFullYear(horizon.getUTCFullYear() + YEARS_AHEAD);
  if (Date.parse(iso) <= horizon.getTime()) return undefined;
  const reason = `was read as ${iso}, but may mean ${Number(iso.slice(0, 4)) - 100}. To settle it, give this column a latestYear in the option formats.`;
  return { kind: "warning", code: "CENTURY_GUESSED", reason, value };
}

/** A file has few different dates, so each spelling is worked out once. */
export function dateParser(column: ColumnConventions): (text: string) => Parsed {
  const known = new Map<string, string>();
  return (text) => {
    if (isIsoDay(text)) return text;
    const seen = known.get(text);
    if (seen !== undefined) return seen;
    const moment = readMoment(text, column);
    if ("kind" in moment) return moment;
    const { iso } = moment.day;
    const doubt = centuryDoubt(moment.day, column, iso);
    if (doubt) return doubt;
    if (moment.time !== 0 || moment.finer) {
      const reason = `has a time of day, which was dropped: the column holds ${iso}.`;
      return { kind: "warning", code: "TIME_DROPPED", reason, value: iso };
    }
    // A slice would keep its whole chunk of the file alive, so the key is a copy.
    if (known.size < 20_000) known.set(Buffer.from(text).toString(), iso);
    return iso;
  };
}

export function parseDatetime(text: string, column: ColumnConventions): Parsed {
  const moment = readMoment(text, column);
  if (moment === NOT_A_DATE) return misfit("is not a date and time. Write it like 2024-03-25T09:30:00+01:00.");
  if ("kind" in moment) return moment;
  const { timezone } = column.file;
  const clock = clockOf(moment);
  const instants = moment.offset === undefined ? instantsOf(clock, timezone) : [clock - moment.offset];
  if (instants.length === 0) return misfit(`does not exist in ${timezone}, where the clocks went forward over it.`);
  const value = new Date(instants[0]).toISOString();
  if (value.length !== 24 || value < "0001") return misfit("is outside the years 1 to 9999.");
  const doubt = centuryDoubt(moment.day, column, value);
  if (doubt) return doubt;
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
