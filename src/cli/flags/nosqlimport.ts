import type { Command } from "commander";
import { bytesOf, type SourceFile } from "../../files/source-file.js";
import { badInput } from "../../messages/errors.js";
import type { TargetKind, TargetOptions } from "../../targets/address.js";
import { variable } from "./common.js";

export interface TargetFlags {
  readonly to?: string;
  readonly nosql?: string;
  readonly url?: string;
  readonly db?: string;
  readonly database?: string;
}

export function addNosqlFlags(command: Command): void {
  command
    .optionsGroup("As in nosqlimport:")
    .option("-n, --nosql <store>", "couchdb, mongodb, elasticsearch, opensearch, arangodb or stdout.")
    .option("-u, --url <url>", "The store's URL. Also NOSQL_URL.")
    .option("--db <name>", "Its database or collection. Also -db, --database and NOSQL_DATABASE.");
}

/** The target that the flags name, if any. The variables count only with `-n`, so they never divert a plain load. */
export function targetOf({ to, nosql, url, db, database }: TargetFlags): [string, TargetOptions] | undefined {
  if (to !== undefined && url !== undefined) throw badInput("Give --to or --url, not both.");
  const given = to ?? url;
  if (nosql === undefined) {
    if (given === undefined && db !== undefined)
      throw badInput("-db names a place in a store, so it needs -n. For SQLite or PostgreSQL, use --database.");
    return given === undefined ? undefined : [given, { database: db }];
  }
  const kind = nosql.toLowerCase().replace(/^nosqlimport-/, "");
  if (kind === "stdout") return ["-", {}];
  const found = given ?? variable("NOSQL_URL");
  if (found === undefined) throw badInput("-n needs the store's URL. Give it with -u, or in NOSQL_URL.");
  // Parsing the address checks the kind.
  return [
    found,
    {
      kind: (kind === "opensearch" ? "elasticsearch" : kind) as TargetKind,
      database: db ?? database ?? variable("NOSQL_DATABASE"),
    },
  ];
}

/**
 * nosqlimport splits at tabs unless told otherwise. That holds here if the header has a tab, and otherwise the
 * delimiter is detected, so that a file with commas does not become documents of one field.
 */
export async function tabByDefault(files: readonly SourceFile[]): Promise<{ files: SourceFile[]; delimiter?: string }> {
  const [file, ...others] = files;
  const bytes = bytesOf(file, new AbortController().signal);
  const { value: head = Buffer.alloc(0) } = (await bytes.next()) as IteratorResult<Buffer, undefined>;
  const isGzip = head[0] === 0x1f;
  const hasTab = !isGzip && /^[^\r\n]*\t/.test(head.toString("latin1"));
  async function* rest(): AsyncGenerator<Buffer> {
    yield head;
    yield* bytes;
  }
  return { files: [{ ...file, isOnDisk: false, open: rest }, ...others], delimiter: hasTab ? "\t" : undefined };
}
