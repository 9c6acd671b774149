import { headOf, Lookahead } from "../../files/streams.js";
import type { Limits, ParserOptions } from "../../settings/schema.js";
import { refuseOtherBytes, refuseOtherText } from "../file-kind.js";
import { unpack } from "../gzip.js";
import { type CsvRecord, isEmpty, type RecordShape } from "../record.js";
import { Decoder, evidentEncoding } from "../text/decoder.js";
import { stringOf, type Text } from "../text/utf8.js";
import { type Origin, originOf, startsCorrections, undoCorrections } from "./corrections.js";
import { declaredDelimiter, detectDelimiter, type Expectation } from "./delimiter.js";
import { Framer, type Framing } from "./framer.js";
import type { Grid } from "./grid.js";
import { framingFor } from "./parser-options.js";

const SAMPLE_SIZE = 32 * 1024;
const SAMPLE_LINES = 20;
const SAMPLE_RECORDS = 200;

export interface CsvOptions {
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly headerLine?: number;
  readonly parser?: ParserOptions;
  readonly limits: Limits;
  readonly tempDir: string;
  /** The bytes are only the start of a file, so the record that they end in is left out. */
  readonly partial?: boolean;
}

export interface CsvFile {
  readonly decoder: Decoder;
  readonly delimiter: string;
  /** Set if this is a rejected.csv that came back. Its records are given as their provider wrote them. */
  readonly corrections: Origin | undefined;
  /** The first records, from which to tell the header and the width. */
  readonly sample: readonly CsvRecord[];
  /** Every record from the start, in batches. Regular ones are first offered to `take`, whose result stands for them. */
  records<Whole>(shape?: RecordShape, take?: (grid: Grid) => Whole | undefined): AsyncGenerator<CsvRecord[] | Whole>;
  close(): Promise<void>;
}

/** Reads far enough into a file to know its encoding and dialect. */
export async function openCsv(
  source: AsyncIterable<Buffer>,
  options: CsvOptions,
  expectation: Expectation,
): Promise<CsvFile> {
  const { limits, tempDir, partial = false } = options;
  const bytes = new Lookahead(unpack(source, limits.fileSize, partial));
  let text: Lookahead<Text> | undefined;
  const close = async () => {
    await text?.close();
    await bytes.close();
  };
  try {
    const head = await headOf(bytes, 4096);
    refuseOtherBytes(head);
    // A rejected.csv is in our dialect, whatever the provider's is.
    const isOurs = startsCorrections(
      head
        .toString("latin1", 0, 100)
        .replaceAll("\0", "")
        .replace(/^[\x80-\xff]+/, ""),
    );
    const evident = evidentEncoding(head);
    const encoding = isOurs ? (evident ?? options.encoding) : (options.encoding ?? evident);
    const decoder = new Decoder(encoding, tempDir, limits.recordSize * 4);
    text = new Lookahead(decoder.decode(bytes));
    const dialect = await readDialect(text, isOurs ? { limits, tempDir, partial } : options, expectation);
    const { framing, sample } = dialect;
    const rest = text;
    const asSent = (records: CsvRecord[]) =>
      isOurs ? records.map(undoCorrections).filter(({ cells }) => !cells.every(isEmpty)) : records;
    return {
      decoder,
      delimiter: framing.dialect.delimiter,
      corrections: isOurs ? originOf(sample[0]?.cells ?? ["", ""]) : undefined,
      sample: asSent(sample),
      async *records(shape, take) {
        const framer = new Framer({ ...framing, shape: isOurs ? undefined : shape, source: decoder });
        decoder.givesBytes = take !== undefined;
        for await (const chunk of rest)
          yield (take && framer.offer(chunk, take)) ?? asSent(framer.push(stringOf(chunk)));
        yield asSent(partial ? framer.flush() : framer.end());
      },
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

async function readDialect(text: Lookahead<Text>, options: CsvOptions, expectation: Expectation) {
  const { head, isWhole } = await readHead(text, options);
  refuseOtherText(head);
  const declared = declaredDelimiter(head);
  const framingWith = (delimiter: string): Framing => {
    const framing = framingFor(delimiter, options.limits, options.parser);
    return { ...framing, firstLine: Math.max(framing.firstLine ?? 1, options.headerLine ?? 1, declared ? 2 : 1) };
  };
  const sampleWith = (delimiter: string): CsvRecord[] => {
    const framer = new Framer(framingWith(delimiter));
    const records = [...framer.push(head), ...framer.end()];
    return (isWhole || records.length === 1 ? records : records.slice(0, -1)).slice(0, SAMPLE_RECORDS);
  };
  const delimiter = options.delimiter ?? declared ?? detectDelimiter(sampleWith, expectation);
  return { framing: framingWith(delimiter), sample: sampleWith(delimiter) };
}

/** The start of the text, long enough to hold some records however wide they are. */
async function readHead(text: Lookahead<Text>, { limits, headerLine, parser, partial }: CsvOptions) {
  const skipped = headerLine ?? parser?.from_line ?? 0;
  for (let size = SAMPLE_SIZE; ; size *= 4) {
    const hasMore = await text.fill(size);
    const head = text.chunks.join("").slice(0, size);
    const lines = head
      .split(/\r\n|\r|\n/)
      .slice(skipped)
      .filter((line) => /[^\s,;|]/.test(line) && !(parser?.comment && line.startsWith(parser.comment)));
    if (!hasMore || lines.length > SAMPLE_LINES || size > limits.recordSize * 2)
      return { head, isWhole: !hasMore && !partial };
  }
}
