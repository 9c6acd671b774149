import type { DateFormat } from "./dates.js";
import type { Attribute, XmlListener } from "./xml.js";

/** All that a number's display format tells of its meaning. A number is the count of digits in a format of zeros. */
export type Format = DateFormat | number | undefined;

/** Excel itself allows 65,490 styles. */
const MOST_STYLES = 1_000_000;

/** Formats that styles.xml does not list. Those from 27 are East Asian and Thai. */
const BUILT_IN: [from: number, to: number, Format][] = [
  [14, 17, "date"],
  [18, 21, "time"],
  [22, 22, "date"],
  [27, 31, "date"],
  [32, 33, "time"],
  [34, 36, "date"],
  [45, 45, "time"],
  [46, 46, "duration"],
  [47, 47, "time"],
  [50, 58, "date"],
  [71, 74, "date"],
  [75, 76, "time"],
  [77, 77, "date"],
  [78, 78, "time"],
  [79, 79, "duration"],
  [80, 80, "time"],
  [81, 81, "date"],
];

function formatOf(code: string): Format {
  const zeros = /^(?:\[[^[\]]*\])*(0{2,30})(?:_.)?(?:;|$)/.exec(code);
  if (zeros) return zeros[1].length;
  const [section] = code
    .slice(0, 1000)
    .replace(/"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]|general|standard|AM\/PM|A\/P/gi, "")
    .split(";");
  if (section.includes("[")) return "duration";
  // A unit that was left unquoted, as in `0.0 m`, makes no date.
  if (/[#?0]/.test(section.replace(/s[.,]0+/gi, ""))) return undefined;
  if (/[dy]|mmm/i.test(section)) return "date";
  if (/[hs]/i.test(section)) return "time";
  return /m/i.test(section) ? "date" : undefined;
}

/** Reads styles.xml for the format of each cell style. */
export class Styles implements XmlListener {
  private readonly own = new Map<number, Format>();
  private readonly ids: number[] = [];
  /** Conditional formats and named styles have elements of the same names, in other lists. */
  private list = "";

  open(name: string, attribute: Attribute): void {
    if (name === "numFmts" || name === "cellXfs") this.list = name;
    else if (this.own.size + this.ids.length > MOST_STYLES) return;
    else if (name === "numFmt" && this.list === "numFmts")
      this.own.set(Number(attribute("numFmtId")), formatOf(attribute("formatCode") ?? ""));
    else if (name === "xf" && this.list === "cellXfs") this.ids.push(Number(attribute("numFmtId") ?? 0));
  }

  close(name: string): void {
    if (name === this.list) this.list = "";
  }

  formats(): Format[] {
    return this.ids.map((id) =>
      this.own.has(id) ? this.own.get(id) : BUILT_IN.find(([from, to]) => id >= from && id <= to)?.[2],
    );
  }
}
