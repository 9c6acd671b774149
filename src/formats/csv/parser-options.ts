import { Readable } from "node:stream";
import type { Options } from "csv-parse";
import { giveWay } from "../../concurrency/give-way.js";
import { CHUNK_SIZE } from "../../files/streams.js";
import { csvParseStream, csvParseSync } from "../../lazy/libraries.js";
import type { ParserOptions } from "../../settings/schema.js";
import { type Framing, LONG_TEXT, type Refine } from "./framer.js";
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
    const take = ([cells = []]: string[][]) => {
      if (!text.isWellFormed()) return;
      record.cells = cells;
      if (record.flaw !== "holds-records") record.flaw = undefined;
    };
    if (text.length > LONG_TEXT) return parseInParts(text, options).then(take, passRefusal);
    try {
      take(csvParseSync().parse(text, options));
    } catch (error) {
      passRefusal(error);
    }
  };
}

function passRefusal(error: unknown): void {
  if (!(error instanceof csvParseSync().CsvError || error instanceof csvParseStream().CsvError)) throw error;
}

/** csv-parse takes a tenth of a second over a megabyte. */
function parseInParts(text: string, options: Options): Promise<string[][]> {
  async function* parts(bytes: Buffer) {
    for (let at = 0; at < bytes.length; at += CHUNK_SIZE) {
      await giveWay();
      yield bytes.subarray(at, at + CHUNK_SIZE);
    }
  }
  return Readable.from(parts(Buffer.from(text)))
    .pipe(csvParseStream().parse(options))
    .toArray();
}
