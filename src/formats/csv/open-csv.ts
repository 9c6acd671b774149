import { giveWay } from "../../concurrency/give-way.js";
import { CHUNK_SIZE, headOf, Lookahead } from "../../files/streams.js";
import type { Message } from "../../messages/message.js";
import type { Limits, ParserOptions } from "../../settings/schema.js";
import { isPlainComment } from "../asides.js";
import { refuseOtherBytes, refuseOtherText } from "../file-kind.js";
import { unpack } from "../gzip.js";
import { withoutNotes } from "../notes.js";
import { type CsvRecord, isEmpty, type RecordShape } from "../record.js";
import { Decoder, evidentEncoding } from "../text/decoder.js";
import { stringOf, type Text } from "../text/utf8.js";
import { type Origin, originOf, startsCorrections, undoCorrections } from "./corrections.js";
import { declaredDelimiter, type Expectation } from "./delimiter.js";
import { detectDialect } from "./detect-dialect.js";
import { Framer, type Framing } from "./framer.js";
import type { Grid } from "./grid.js";
import { readSample } from "./read-sample.js";

const SAMPLE_SIZE = 32 * 1024;
const SAMPLE_LINES = 20;
const SAMPLE_RECORDS = 200;
/** Comments above a table, of which some files of measurements have hundreds, come on top of the sample. */
const MOST_COMMENTS = 1000;
const MOST_LINES = 50_000;
const LONGEST_JUDGED = 20_000;
/** One unclosed quote holds back a megabyte, which may then turn out to be half a million records. */
const BATCH_RECORDS = 1024;
/** csv-parse is set up anew for each record. */
const PARSER_BATCH_RECORDS = 100;

export interface CsvOptions {
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly quote?: string;
  readonly headerLine?: number;
  readonly parser?: ParserOptions;
  readonly limits: Limits;
  readonly tempDir: string;
  /** The bytes are only the start of a file, so the record that they end in is left out. */
  readonly partial?: boolean;
}

type Shape = RecordShape & Pick<Framing, "looksAhead">;

export interface CsvFile {
  readonly decoder: Decoder;
  readonly delimiter: string;
  /** The value of the option `quote` that was guessed, if it is not the usual one. */
  readonly quote?: string;
  /** What was guessed. It may grow until the last record is read. */
  readonly messages: Message[];
  /** Set if this is a rejected.csv that came back. Its records are given as their provider wrote them. */
  readonly corrections: Origin | undefined;
  /** The first records, from which to tell the header and the width. */
  readonly sample: readonly CsvRecord[];
  /** Every record from the start, in batches. Regular ones are first offered to `take`, whose result stands for them. */
  records<Whole>(shape?: Shape, take?: (grid: Grid) => Whole | undefined): AsyncGenerator<CsvRecord[] | Whole>;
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
    const decoder = new Decoder(encoding, tempDir);
    text = new Lookahead(decoder.decode(bytes));
    const dialect = await readDialect(text, isOurs ? { limits, tempDir, partial, quote: '"' } : options, expectation);
    const { framing, sample, delimiter, quote, messages } = dialect;
    const rest = text;
    const asSent = (records: CsvRecord[]) =>
      isOurs ? records.map(undoCorrections).filter(({ cells }) => !cells.every(isEmpty)) : records;
    return {
      decoder,
      delimiter,
      quote,
      messages,
      corrections: isOurs ? originOf(sample[0]?.cells ?? ["", ""]) : undefined,
      sample: asSent(sample),
      async *records(shape, take) {
        const known = isOurs ? {} : { shape, looksAhead: shape?.looksAhead };
        const batchSize = options.parser ? PARSER_BATCH_RECORDS : BATCH_RECORDS;
        const framer = new Framer({ ...framing, ...known, source: decoder, batchSize });
        decoder.givesBytes = take !== undefined;
        const finished = (records: CsvRecord[]) => framer.finished(records).then(asSent);
        for await (const chunk of rest) {
          yield (take && framer.offer(chunk, take)) ?? finished(framer.push(stringOf(chunk)));
          while (framer.hasMore) yield finished(framer.push(""));
        }
        do yield finished(partial ? framer.flush() : framer.end());
        while (framer.hasMore);
      },
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

async function readDialect(text: Lookahead<Text>, options: CsvOptions, expectation: Expectation) {
  const { head, isWhole, lines } = await readHead(text, options);
  if (head.length > SAMPLE_SIZE) await giveWay();
  refuseOtherText(head);
  const declared = declaredDelimiter(head);
  const placed = (framing: Framing): Framing => ({
    ...framing,
    firstLine: Math.max(framing.firstLine ?? 1, options.headerLine ?? 1, declared ? 2 : 1),
  });
  const size = SAMPLE_RECORDS + Math.min(lines.filter(isPlainComment).length, MOST_COMMENTS);
  const sampleWith = async (framing: Framing) =>
    withoutNotes(await readSample(head, isWhole, placed(framing), size), expectation);
  const judged = lines.filter((line) => !isPlainComment(line)).slice(declared ? 1 : 0, SAMPLE_RECORDS);
  const chosen = await detectDialect({
    ...options,
    delimiter: options.delimiter ?? declared,
    lines: (isWhole || judged.length < 2 ? judged : judged.slice(0, -1)).map((line) => line.slice(0, LONGEST_JUDGED)),
    head,
    expectation,
    sampleWith,
  });
  return { ...chosen, framing: placed(chosen.framing) };
}

/** The start of the text, long enough to hold some records however wide they are. */
async function readHead(text: Lookahead<Text>, { limits, headerLine, parser, partial }: CsvOptions) {
  const skipped = (headerLine ?? parser?.from_line ?? 1) - 1;
  for (let size = SAMPLE_SIZE; ; size *= 4) {
    while (text.length < size - CHUNK_SIZE && (await text.fill(text.length + CHUNK_SIZE / 2))) await giveWay();
    const hasMore = await text.fill(size);
    const head = text.chunks.join("").slice(0, size);
    const lines = head
      .split(/\r\n|\r|\n/, skipped + MOST_LINES)
      .slice(skipped)
      .filter((line) => /[^\s,;|]/.test(line) && !(parser?.comment && line.startsWith(parser.comment)));
    const isEnough = lines.filter((line) => !isPlainComment(line)).length > SAMPLE_LINES;
    if (!hasMore || isEnough || size > limits.recordSize * 2) return { head, lines, isWhole: !hasMore && !partial };
  }
}
