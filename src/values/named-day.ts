const LOCALES = ["en", "de", "fr", "es", "it", "nl", "pt"];

const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th|er|e|\.?[º°]|\.)?`;
/** Every month's name begins with one of these letters. */
const NAME = String.raw`(?<name>[adefgjlmnos]\p{L}{2,9})\.?`;
const YEAR = String.raw`(?<year>\d{4}|'?\d\d)`;
const FORMS = [
  `(?:the |le |el |il |den )?${DAY}(?: de | of |[-/ ])?${NAME},?(?: del? |[-/ ])?${YEAR}`,
  `${NAME}[-/ ](?:the )?${DAY}(?:, ?|[-/ ])${YEAR}`,
  String.raw`(?<year>\d{4})[-/ ]${NAME}[-/ ](?<day>\d\d?)`,
].map((form) => new RegExp(`^${form}$`, "u"));

/** Intl takes tens of milliseconds to list the others. */
const ENGLISH = new Map(
  "january february march april may june july august september october november december"
    .split(" ")
    .flatMap((name, index) => [name, name.slice(0, 3)].map((spelling) => [spelling, String(index + 1)] as const)),
);

interface DayParts {
  readonly year: string;
  readonly month: string;
  readonly day: string;
}

/** The parts of a date that names its month, with or without its weekday. */
export function namedDay(cell: string): DayParts | undefined {
  const text = cell.normalize().toLowerCase();
  // The weekday is taken off second, since `mar` is Tuesday in three of the languages.
  const [lead = "", word = ""] = /^([\p{L}-]+)\.?,? /u.exec(text) ?? [];
  const whole = partsOf(text);
  if (whole || !lead) return whole;
  const rest = partsOf(text.slice(lead.length));
  return rest && isWeekday(word) ? rest : undefined;
}

function partsOf(text: string): DayParts | undefined {
  for (const form of FORMS) {
    const parts = form.exec(text)?.groups;
    const month = parts && (ENGLISH.get(parts.name) ?? monthNumbers().get(parts.name));
    if (month) return { year: parts.year.replace("'", ""), month, day: parts.day };
  }
  return undefined;
}

/** Each long and short name in every language, also without its accents, with the index of its date. */
function namesOf(part: "month" | "weekday", dates: readonly number[]): [string, number][] {
  return LOCALES.flatMap((locale) =>
    ["long", "short"].flatMap((length) => {
      const format = new Intl.DateTimeFormat(locale, { [part]: length, timeZone: "UTC" });
      return dates.flatMap((date, index): [string, number][] => {
        const name = format.format(date).toLowerCase().replace(".", "");
        return [name, name.normalize("NFD").replace(/\p{M}/gu, "")].map((spelling) => [spelling, index]);
      });
    }),
  );
}

let months: Map<string, string> | undefined;
let weekdays: Map<string, number> | undefined;

/** No name in these languages means one month in one and another month in another. */
function monthNumbers(): Map<string, string> {
  if (months) return months;
  const firsts = Array.from({ length: 12 }, (_, index) => Date.UTC(2000, index));
  months = new Map(Object.entries({ mrz: "3", maerz: "3", jänner: "1", jän: "1", setiembre: "9" }));
  for (const [name, index] of namesOf("month", firsts)) months.set(name, String(index + 1));
  return months;
}

function isWeekday(word: string): boolean {
  if (/^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*$/.test(word)) return true;
  const week = Array.from({ length: 7 }, (_, index) => Date.UTC(2000, 0, index + 1));
  weekdays ??= new Map(namesOf("weekday", week));
  return weekdays.has(word);
}
