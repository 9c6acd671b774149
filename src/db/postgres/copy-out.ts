import { crc32 } from "node:zlib";
import type { CompiledQuery } from "kysely";
import pg from "pg";
import { copiedLines, type LineShape } from "./export-lines.js";
import type { Pool } from "./pool.js";

/** COPY takes no parameters, so the driver quotes them. The query's own text has no `$` but those of its parameters. */
const inline = ({ sql, parameters }: CompiledQuery): string =>
  sql.replace(/\$(\d+)/g, (_, number: string) => pg.escapeLiteral(String(parameters[Number(number) - 1])));

type Write = (chunk: Buffer) => Promise<void>;

/** Gives a query's rows to `write`: as CSV or, without a delimiter, as the lines that they are. */
export async function copyOut(
  readers: Pick<Pool, "use">,
  query: CompiledQuery,
  shape: LineShape,
  write: Write,
  signal: AbortSignal,
): Promise<void> {
  const { delimiter } = shape;
  // A line of JSON holds no control characters, so with these as marks it is written as it stands.
  const format =
    delimiter === undefined ? "delimiter e'\\x01', quote e'\\x02'" : `delimiter ${pg.escapeLiteral(delimiter)}`;
  const statement = `copy (${inline(query)}) to stdout (format csv, ${format})`;
  const refused = new AbortController();
  const stop = AbortSignal.any([signal, refused.signal]);
  const output = new Resumable((chunk) => write(chunk).catch((error: unknown) => refused.abort(error)));
  await readers
    .use(async (client) => {
      const take = output.attempt();
      for await (const chunk of copiedLines(client, statement, shape)) {
        stop.throwIfAborted();
        await take(chunk);
      }
      await take(undefined);
    }, stop)
    .finally(() => output.idle);
  stop.throwIfAborted();
}

/** Lets a query that broke off on a standby run again on the primary, which must then begin with the same bytes. */
class Resumable {
  /** Resolves once no write is under way. */
  idle: Promise<void> = Promise.resolve();
  private written = 0;
  private checksum = 0;
  private attempts = 0;

  constructor(private readonly write: Write) {}

  /** Gives what takes the chunks of one run of the query, and then `undefined`. */
  attempt(): (chunk: Buffer | undefined) => Promise<void> {
    const attempt = ++this.attempts;
    let toSkip = this.written;
    let skipped = 0;
    return async (chunk) => {
      await this.idle;
      if (attempt !== this.attempts) return;
      const known = chunk?.subarray(0, toSkip) ?? Buffer.alloc(0);
      if (toSkip > 0) {
        skipped = crc32(known, skipped);
        toSkip -= known.length;
        if (toSkip === 0 ? skipped !== this.checksum : !chunk) throw new Error("The standby was lost in mid-query");
      }
      if (!chunk || known.length === chunk.length) return;
      const fresh = chunk.subarray(known.length);
      this.written += fresh.length;
      this.checksum = crc32(fresh, this.checksum);
      this.idle = this.write(fresh);
      await this.idle;
    };
  }
}
