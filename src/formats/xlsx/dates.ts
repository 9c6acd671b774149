export type DateFormat = "date" | "time" | "duration";

const DAY = 86_400_000;
const EPOCH_1900 = Date.UTC(1899, 11, 30);
const EPOCH_1904 = Date.UTC(1904, 0, 1);
const FIRST = Date.parse("0001-01-01T00:00:00Z");
const LAST = Date.parse("9999-12-31T23:59:59.999Z");
/** The 1900 system counts a 29 February 1900, which never was. */
const FALSE_DAY = 60;

const two = (number: number): string => (number < 10 ? `0${number}` : String(number));

/** `09:30:00`, with milliseconds only if there are any. The hours may pass 24. */
function clock(time: number): string {
  const seconds = Math.floor(time / 1000);
  const fraction = time % 1000 === 0 ? "" : `.${String(time % 1000).padStart(3, "0")}`;
  return `${two(Math.floor(seconds / 3600))}:${two(Math.floor(seconds / 60) % 60)}:${two(seconds % 60)}${fraction}`;
}

/** A day alone if it is at midnight. A cell has no time zone, so the text has none. */
function moment(time: number): string | undefined {
  if (!(time >= FIRST && time <= LAST)) return undefined;
  const date = new Date(time);
  const day = `${String(date.getUTCFullYear()).padStart(4, "0")}-${two(date.getUTCMonth() + 1)}-${two(date.getUTCDate())}`;
  const sinceMidnight = (time - FIRST) % DAY;
  return sinceMidnight === 0 ? day : `${day}T${clock(sinceMidnight)}`;
}

/** ISO text for a count of days, or undefined if that is outside the years 1 to 9999. */
export function serialText(serial: number, format: DateFormat, is1904: boolean): string | undefined {
  const whole = Math.floor(serial);
  const time = whole * DAY + Math.round((serial - whole) * DAY);
  if (format === "duration") return Math.abs(time) < 1e15 ? (time < 0 ? "-" : "") + clock(Math.abs(time)) : undefined;
  if (time >= 0 && time < DAY && !(is1904 && format === "date")) return clock(time);
  if (is1904) return moment(EPOCH_1904 + time);
  const day = Math.floor(time / DAY);
  // It is given as Excel shows it, and a date column then refuses it.
  if (day === FALSE_DAY) return moment(EPOCH_1900 + time)?.replace("02-28", "02-29");
  return moment(EPOCH_1900 + time + (day > 0 && day < FALSE_DAY ? DAY : 0));
}

/** The same text for a cell that is stored as ISO 8601, where Excel leaves noise such as `09:29:59.99999999999680`. */
export function isoText(stored: string, isTime: boolean): string {
  const [, day, hours = "0", minutes = "0", seconds = "0"] =
    /^(\d{4}-\d\d-\d\d)?(?:[T ]?(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?)?Z?$/.exec(stored) ??
      /^()PT(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?$/.exec(stored) ?? [stored, stored];
  const time = Math.round((Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * 1000);
  if (!day || (isTime && /^(1899-12-3[01]|1904-01-01)$/.test(day))) return clock(time);
  const midnight = Date.parse(`${day}T00:00:00Z`);
  // `Date` would turn 30 February into a day of March.
  return (moment(midnight) === day && moment(midnight + time)) || stored;
}

/** A day or a UTC time in ISO 8601 as a count of days in the 1900 system, or undefined if that cannot hold it. */
export function serialOf(iso: string): number | undefined {
  const serial = (Date.parse(iso) - EPOCH_1900) / DAY;
  // Spreadsheets disagree on the days before March 1900.
  return serial >= FALSE_DAY + 1 ? serial : undefined;
}
