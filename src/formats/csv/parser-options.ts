import { csvParseSync } from "../../lazy/libraries.js";
import type { ParserOptions } from "../../settings/schema.js";
import type { Framing, Refine } from "./framer.js";
import type { Dialect } from "./scanner.js";

/** How to frame records with this delimiter and this value of the option `quote`, and with the provider's own csv-parse options if it has any. */
export function framingFor(
  delimiter: string,
  limits: Framing["limits"],
  parser?: ParserOptions,
  option?: string,
): Framing {
  const own = parser?.quote === undefined || parser.quote === true ? '"' : parser.quote || "";
  const quote = option === "none" ? "" : (option ?? own);
  const isLoose = option === "'" && !parser;
  const dialect = { delimiter, quote, escape: parser?.escape ?? quote, comment: parser?.comment, isLoose };
  const refine = parser && csvParse(dialect, parser);
  return { dialect, limits, firstLine: parser?.from_line, lastLine: parser?.to_line, refine };
}

/** csv-parse reads each record that its options bear on. Where it refuses one, the framer's verdict stands. */
function csvParse(dialect: Dialect, parser: ParserOptions): Refine {
  const { delimiter, quote, comment } = dialect;
  const { from_line: _from, to_line: _to, ...own } = parser;
  const options = { ...own, delimiter, quote: quote || false, escape: dialect.escape || false, record_delimiter: "\n" };
  const marks = [quote, comment].filter((mark): mark is string => Boolean(mark));
  const trims = parser.trim || parser.ltrim || parser.rtrim;
  return (record, text) => {
    if (!trims && !marks.some((mark) => text.includes(mark))) return;
    try {
      const [cells = []] = csvParseSync().parse(text, options);
      if (!text.isWellFormed()) return;
      record.cells = cells;
      if (record.flaw !== "holds-records") record.flaw = undefined;
    } catch (error) {
      if (!(error instanceof csvParseSync().CsvError)) throw error;
    }
  };
}
