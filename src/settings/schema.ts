import * as z from "zod";
import { COLUMN_TYPES } from "../values/column-types.js";
import { ignoreChecksSchema } from "./checks.js";
import { expectSchema } from "./expect.js";
import { choice, flag, name, number, scalar, section, size, whole, withVariables } from "./fields.js";
import { providerOptions } from "./import-options.js";
import { inboxSchema } from "./inbox.js";
import { webhookSchema } from "./webhooks.js";

// The descriptions here are the settings' reference page, and what editors show.

const graphqlName = z.string().regex(/^[A-Za-z]\w*$/, "Use the letters A to Z, digits and _, and start with a letter.");

const column = z.strictObject({
  name: name.describe("Its name."),
  type: choice(COLUMN_TYPES).default("text").describe("What it holds."),
  required: flag.default(false).describe("Reject a record that leaves it empty. Always true for a key's columns."),
  default: scalar.optional().describe("The value of an empty or missing cell."),
  min: scalar.optional().describe("The least number, date or time."),
  max: scalar.optional().describe("The greatest number, date or time."),
  maxLength: whole(1)
    .optional()
    .describe(
      "The most characters of text. Text in an index or key has at most 600, split evenly among a key's text columns.",
    ),
  pattern: z.string().optional().describe("A regular expression, in RE2 syntax, that the whole text must match."),
  oneOf: z.array(scalar).min(1).optional().describe("The only values that are allowed."),
  aliases: z.array(name).default([]).describe("Other names that a header may use for it."),
  index: flag.default(false).describe("Keep an index, for quicker filters and sorting and slower loads."),
  renamedFrom: name.optional().describe("Its earlier name, whose data it takes over."),
  graphqlName: graphqlName.optional().describe("Its field in the typed schema. Made from the name by default."),
});

const dataset = z.strictObject({
  columns: z
    .array(z.union([name, column]))
    .min(1)
    .describe("Its columns. A bare name is optional text."),
  key: z.array(name).default([]).describe("The columns that are unique among one provider's live rows."),
  parent: name.optional().describe("The dataset whose key this one's key begins with."),
  populate: z
    .union([z.string(), z.array(z.array(scalar.nullable()))])
    .optional()
    .describe("Reference rows to load once: lists of values in column order, or the path of a CSV file."),
  renamedFrom: name.optional().describe("Its earlier name, whose data it takes over."),
  graphqlName: graphqlName.optional().describe("Its field in the typed schema. Made from the name by default."),
});

const expression = scalar;
const layoutColumns = z.array(name).min(1).optional();
const values = z.record(z.string(), expression).default({}).describe("An expression for each computed column.");

const recordType = z.strictObject({
  dataset: name.describe("The dataset that it goes to."),
  when: expression.optional().describe("Whether a record is of this type. The first that holds takes it."),
  columns: layoutColumns.describe("Its cells by position, and so its width."),
  values,
  actions: z
    .strictObject({
      insert: expression.optional().describe("When to add the row. A key that is present rejects the record."),
      update: expression.optional().describe("When to change the row. A missing one follows `onMissing`."),
      upsert: expression.optional().describe("When to add or change the row."),
      delete: expression.optional().describe("When to remove the row and its children."),
    })
    .optional()
    .describe("What each record does. Without this, the import's mode applies."),
});

const character = z.string().length(1);
const alwaysSo = flag.optional().describe("Accepted, since this is how every file is read.");

const parser = z.strictObject({
  quote: z.union([flag, character]).nullish().describe("The quote character, or `false` for none."),
  escape: character.nullish().describe("What escapes a quote inside quotes."),
  comment: z.string().min(1).optional().describe("What starts a comment."),
  comment_no_infix: flag.optional().describe("Only whole lines are comments."),
  relax_quotes: flag.optional().describe("Keep quotes that are out of place as text, without a message."),
  delimiter: providerOptions.delimiter,
  from_line: whole(1).optional().describe("The first line to read."),
  to_line: whole(1).optional().describe("The last line to read."),
  trim: flag.optional().describe("Remove spaces outside the quotes."),
  ltrim: flag.optional().describe("The same, before a cell only."),
  rtrim: flag.optional().describe("The same, after a cell only."),
  bom: alwaysSo,
  skip_empty_lines: alwaysSo,
});

const keepImports = whole(1).describe("How many of a provider's newest imports can be reverted and read with `asOf`.");

const review = choice(["never", "unusual", "always"]).describe(
  "Which imports are held until an admin approves them. With `never`, an unusual one lands with a warning.",
);

const provider = section({
  name: name.optional().describe("Its display name."),
  dataset: name.optional().describe("The dataset that its files go to. Needed only if there are several."),
  columns: layoutColumns.describe(
    "Its cells by position, for files without a header. A name that the dataset lacks is dropped. The dataset's own order by default.",
  ),
  aliases: z
    .record(z.string(), z.union([name, z.array(name)]))
    .optional()
    .describe("For each column, the names that this provider's headers use for it."),
  when: expression.optional().describe("Only records for which this holds are loaded."),
  values,
  records: z.array(recordType).min(1).optional().describe("The record types of a file that mixes several."),
  transform: z.string().optional().describe("The path of a module that reshapes each record."),
  target: withVariables.optional().describe("The URL of a store that takes its rows in place of the database."),
  inbox: inboxSchema.optional().describe("Where its files are fetched from."),
  expect: expectSchema.optional().describe("When its files are due."),
  parser: parser.optional().describe("Options for csv-parse."),
  review: review.optional(),
  ignoreChecks: ignoreChecksSchema.optional().describe("The kinds of check to leave out, such as `ROW_COUNT`."),
  keepImports: keepImports.optional(),
  renamedFrom: name.optional().describe("Its earlier name, whose data it takes over."),
  ...providerOptions,
});

const token = z.strictObject({
  sha256: z
    .string()
    .regex(/^[0-9a-f]{64}$/i, "Expected 64 hex digits. `csv-intake token` makes a token and its hash.")
    .describe("The token's SHA-256."),
  name: name.optional().describe("Whose it is. Decisions and saved mappings are recorded under this name."),
  provider: name.optional().describe("The provider that it stands for."),
  role: choice(["admin", "reader"]).optional().describe("Its role, if it stands for no provider."),
});

const jwt = z.strictObject({
  secret: withVariables.optional().describe("The shared secret, of 32 characters or more."),
  jwks: z.url("Expected a URL.").optional().describe("The URL of the identity provider's key set."),
  issuer: z.string().min(1).describe("What `iss` must be."),
  audience: z.string().min(1).describe("What `aud` must include."),
  providerClaim: z.string().default("provider").describe("The claim that names the provider."),
  roleClaim: z.string().default("role").describe("The claim that holds `admin` or `reader`."),
});

const limits = section({
  fileSize: size.prefault("10 GB").describe("One file, as sent and once unpacked."),
  recordSize: size.prefault("1 MB").describe("One record, counted in characters. On SQLite a row holds at most 64 MB."),
  columns: whole(1).default(1000).describe("Cells in one record."),
  archiveMembers: whole(1).default(1000).describe("Files in one zip file."),
  sharedStrings: size.prefault("512 MB").describe("The table of strings in one workbook, as unpacked XML."),
  filesPerRequest: whole(1).default(100).describe("Files in one request."),
  jsonBody: size.prefault("1 MB").describe("A JSON body, or one field of a multipart request."),
  queryDepth: whole(1).default(15).describe("How deep a query nests."),
  queryCost: whole(1)
    .default(1_000_000)
    .describe("The fields that a query can return, with each page full, plus a price for each scan."),
  pageSize: whole(1).default(1000).describe("The most that `first` may be."),
  uploads: whole(1).default(200).describe("Uploads at once on one server."),
  uploadsPerProvider: whole(1).default(100).describe("Uploads at once from one provider."),
  queuedImports: whole(1).default(10_000).describe("Imports waiting in the queue."),
  spoolSize: size.prefault("50 GB").describe("Waiting uploads and temporary files on one server's disk."),
  requestsPerMinute: whole(1).default(120_000).describe("Requests from one token, or else one address."),
  idleSeconds: number(0.1, 86_400).default(120).describe("How long an upload or download may stand still."),
  messagesPerCode: whole(1).default(1000).describe("Messages of one code and severity that an import keeps."),
});

export const settingsSchema = z.strictObject({
  datasets: z
    .record(z.string(), dataset)
    .optional()
    .describe(
      "The tables that are wanted. Without this, the columns of `default` make a text dataset named `records`.",
    ),
  providers: z.record(z.string(), provider).default({}).describe("Who sends files, and in which layout."),
  unknownProviders: choice(["default", "reject"])
    .default("default")
    .describe("Whether other providers get the layout of `default` and a warning, or are refused."),
  review: review.default("never"),
  keepImports: keepImports.default(10),
  webhooks: z.array(webhookSchema).default([]).describe("Who is told of imports and late feeds."),
  importRoot: z.string().optional().describe("The folder from which `importFiles` may read. Off by default."),
  database: withVariables
    .optional()
    .describe("An SQLite path, `:memory:` or a `postgres://` URL. `data/intake.db` by default."),
  readDatabase: withVariables
    .refine((url) => /^postgres(ql)?:\/\//i.test(url), "Expected a postgres:// URL.")
    .optional()
    .describe(
      "A `postgres://` URL of one or more standbys, which take row queries and exports while they are current.",
    ),
  host: z.string().default("127.0.0.1").describe("The address to listen on."),
  port: whole(0, 65_535).default(4000).describe("The port to listen on."),
  corsOrigins: z
    .array(
      z.string().regex(/^https?:\/\/[^/\s*]+$/, "Expected an origin such as https://app.example.com, with no path."),
    )
    .default([])
    .describe("Other sites whose pages may call the server."),
  auth: z
    .strictObject({
      tokens: z.array(token).default([]).describe("Bearer tokens, as hashes."),
      jwt: jwt.optional().describe("Tokens from an identity provider."),
    })
    .optional()
    .describe("Who may call the server. Without this it is open, and listens on loopback only."),
  limits: limits.prefault({}).describe("Past a limit, a request or file is refused."),
  jobs: section({
    concurrency: whole(1).default(2).describe("Background imports at once on one server."),
    spoolDir: z
      .string()
      .optional()
      .describe("Where uploads wait. By default `spool` beside an SQLite file, or `data/spool` with PostgreSQL."),
    leaseSeconds: number(0.5, 3600).default(20).describe("How long a silent server counts as alive."),
    shutdownSeconds: number(0, 3600).default(8).describe("How long running imports get to finish after SIGTERM."),
  })
    .prefault({})
    .describe("How imports run."),
  pool: section({
    size: whole(1).default(8).describe("Connections for queries and exports."),
    failoverSeconds: number(0, 3600)
      .default(60)
      .describe("How long to wait for PostgreSQL to come back and say whether a commit took effect."),
    writers: whole(1).default(4).describe("PostgreSQL connections for COPY. As many again serve other writes."),
    waitSeconds: number(0.1, 3600).default(15).describe("How long to wait for a connection or a locked SQLite file."),
    querySeconds: number(0.1, 86_400)
      .default(300)
      .describe("How long one query of rows may run, and on PostgreSQL any query."),
  })
    .prefault({})
    .describe("Database connections."),
});

export type RawSettings = z.output<typeof settingsSchema>;
export type RawDataset = z.output<typeof dataset>;
export type RawColumn = z.output<typeof column>;
export type RawProvider = z.output<typeof provider>;
export type RawRecordType = z.output<typeof recordType>;
export type ParserOptions = z.output<typeof parser>;
export type Limits = RawSettings["limits"];

export const bareColumn = (columnName: string): RawColumn => column.parse({ name: columnName });
