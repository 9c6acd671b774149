import type { GraphQLResolveInfo, GraphQLScalarType, GraphQLScalarTypeConfig } from 'graphql';
import type { Import as ImportModel } from '../reports/report.js';
import type { Reading } from '../pipeline/read-file.js';
import type { FoundRow, RowConnection as RowConnectionModel } from '../queries/rows.js';
import type { FoundChange } from '../queries/import-changes.js';
import type { FoundVersion } from '../queries/by-key.js';
import type { ProviderInfo } from '../queries/providers.js';
import type { WebhookDelivery as Delivery } from '../webhooks/types.js';
import type { Connection } from '../queries/paging.js';
import type { Context } from '../resolvers/context.js';
export type Maybe<T> = T | null;
export type InputMaybe<T> = Maybe<T>;
export type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
export type MakeOptional<T, K extends keyof T> = Omit<T, K> & { [SubKey in K]?: Maybe<T[SubKey]> };
export type MakeMaybe<T, K extends keyof T> = Omit<T, K> & { [SubKey in K]: Maybe<T[SubKey]> };
export type MakeEmpty<T extends { [key: string]: unknown }, K extends keyof T> = { [_ in K]?: never };
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
export type Omit<T, K extends keyof T> = Pick<T, Exclude<keyof T, K>>;
export type RequireFields<T, K extends keyof T> = Omit<T, K> & { [P in K]-?: NonNullable<T[P]> };
/** All built-in and custom scalars, mapped to their actual values */
export type Scalars = {
  ID: { input: string; output: string; }
  String: { input: string; output: string; }
  Boolean: { input: boolean; output: boolean; }
  Int: { input: number; output: number; }
  Float: { input: number; output: number; }
  /** A moment, as ISO 8601 in UTC. */
  DateTime: { input: string; output: string; }
  /** Any JSON value. */
  JSON: { input: unknown; output: unknown; }
  /** A whole JSON number up to 2^53, since `Int` ends at 2 GiB. */
  SafeInt: { input: number; output: number; }
  /** A file, sent as the GraphQL multipart request spec says. */
  Upload: { input: unknown; output: unknown; }
};

/** Rows, summed up. */
export type Aggregate = {
  readonly __typename?: 'Aggregate';
  /** Their dataset. */
  readonly dataset: Scalars['String']['output'];
  /** The groups. */
  readonly groups: ReadonlyArray<Group>;
  /** Whether groups were left out, because of `first` or because their text is over 8 MB. */
  readonly truncated: Scalars['Boolean']['output'];
};

/** A way to sum up a column. Nulls are left out. */
export type AggregateFunction =
  /** The mean of numbers. */
  | 'AVG'
  /** How many values there are, or with no column, how many rows. */
  | 'COUNT'
  /** How many different values there are. */
  | 'COUNT_DISTINCT'
  /** The greatest value. */
  | 'MAX'
  /** The least value. */
  | 'MIN'
  /** The exact sum of numbers. Null if there are none. */
  | 'SUM';

/** A range of values. */
export type Bin = {
  readonly __typename?: 'Bin';
  /** How many rows fall in it. */
  readonly count: Scalars['SafeInt']['output'];
  /** Where it starts. */
  readonly from: Scalars['JSON']['output'];
  /** Where it ends. Only the last bin includes its end. */
  readonly to: Scalars['JSON']['output'];
};

/** Where the cells at one position go. */
export type CellMapping = {
  readonly __typename?: 'CellMapping';
  /** The column that it fills, or null if it fills none directly. */
  readonly column?: Maybe<Scalars['String']['output']>;
  /** The position, from 1. */
  readonly position: Scalars['Int']['output'];
  /** Its name in the header, or else in the layout. */
  readonly source?: Maybe<Scalars['String']['output']>;
};

/** One row that an import added, changed or removed. */
export type Change = {
  readonly __typename?: 'Change';
  /** The row after, unless it was removed. */
  readonly after?: Maybe<Row>;
  /** The row before, unless it was added. */
  readonly before?: Maybe<Row>;
  /** In `Query.changes`, the cursor that goes on after this change. */
  readonly cursor?: Maybe<Scalars['String']['output']>;
  /** The row's dataset. */
  readonly dataset: Scalars['String']['output'];
  /** The import that made the change, or whose revert did. Null for the live rows that `Query.changes` begins with. */
  readonly importId?: Maybe<Scalars['ID']['output']>;
  /** Whether a purge made it. Then `before` has only its `id` and `provider`: its `values` are empty, and its `importId` is 0. */
  readonly isPurge: Scalars['Boolean']['output'];
  /** Whether a revert made it. */
  readonly isRevert: Scalars['Boolean']['output'];
  /** What happened. */
  readonly kind: ChangeKind;
};

/** A page of changes. */
export type ChangeConnection = {
  readonly __typename?: 'ChangeConnection';
  /** The changes. */
  readonly nodes: ReadonlyArray<Change>;
  /** Where the page ends. */
  readonly pageInfo: PageInfo;
  /** How many changes match. */
  readonly totalCount: Scalars['SafeInt']['output'];
};

/** What an import did to a row. */
export type ChangeKind =
  /** It added the row. */
  | 'ADDED'
  /** It changed the row's values. */
  | 'CHANGED'
  /** It removed the row. */
  | 'REMOVED';

/** A way in which an import is unlike its provider's past. */
export type Check = {
  readonly __typename?: 'Check';
  /** A few figures, before and after. */
  readonly chart: ReadonlyArray<CheckBar>;
  /** The column that it is about, or null if it is about the rows as a whole. */
  readonly column?: Maybe<Scalars['String']['output']>;
  /** The dataset that it is about. */
  readonly dataset: Scalars['String']['output'];
  /** Which check found it. */
  readonly kind: CheckKind;
  /** What the figures of `chart` are, such as `Rows`, `Percent of rows` or a column's name. */
  readonly measure: Scalars['String']['output'];
  /** A sentence with the figures. */
  readonly text: Scalars['String']['output'];
};

/** One figure of a finding. */
export type CheckBar = {
  readonly __typename?: 'CheckBar';
  /** The figure in this import. */
  readonly after: Scalars['Float']['output'];
  /** The figure in the provider's past. */
  readonly before: Scalars['Float']['output'];
  /** What it is, such as `Median`. */
  readonly label: Scalars['String']['output'];
};

/** The checks. A provider's `ignoreChecks` leaves some out. */
export type CheckKind =
  /** Dates of matched rows have day and month exchanged. */
  | 'DAY_MONTH_SWAP'
  /** A column that was filled is mostly empty, or has one value throughout. */
  | 'EMPTIED_COLUMN'
  /** The keys of a whole stock are mostly new. */
  | 'NEW_KEYS'
  /** A whole stock is far smaller or larger than is usual. */
  | 'ROW_COUNT'
  /** Numbers have moved by a factor, or have changed their sign. */
  | 'SCALE'
  /** Text is of another kind than before, has lost its leading zeros, or is cut short. */
  | 'SHAPE'
  /** An old whole stock has come again after newer ones. */
  | 'STALE'
  /** Two columns each look like the other's past. */
  | 'SWAPPED_COLUMNS';

/** A column of a dataset. */
export type Column = {
  readonly __typename?: 'Column';
  /** Other names that a header may use for it. */
  readonly aliases: ReadonlyArray<Scalars['String']['output']>;
  /** Its field in the dataset's typed rows. */
  readonly field: Scalars['String']['output'];
  /** The greatest value that it takes. */
  readonly max?: Maybe<Scalars['JSON']['output']>;
  /** The least value that it takes. */
  readonly min?: Maybe<Scalars['JSON']['output']>;
  /** Its name. */
  readonly name: Scalars['String']['output'];
  /** The only values that it takes, if they are listed. */
  readonly oneOf?: Maybe<ReadonlyArray<Scalars['JSON']['output']>>;
  /** Whether a record must fill it. */
  readonly required: Scalars['Boolean']['output'];
  /** Its type. */
  readonly type: ColumnType;
};

/** Statistics for one column. */
export type ColumnProfile = {
  readonly __typename?: 'ColumnProfile';
  /** How many different values there are. */
  readonly distinctCount: Scalars['SafeInt']['output'];
  /** Up to ten bins of equal width, for numbers, dates and times. Empty for other types. */
  readonly histogram: ReadonlyArray<Bin>;
  /** The greatest value. */
  readonly max?: Maybe<Scalars['JSON']['output']>;
  /** The least value. */
  readonly min?: Maybe<Scalars['JSON']['output']>;
  /** Its name. */
  readonly name: Scalars['String']['output'];
  /** How many rows have no value. */
  readonly nullCount: Scalars['SafeInt']['output'];
  /** The ten most common values. */
  readonly topValues: ReadonlyArray<ValueCount>;
  /** Its type. */
  readonly type: ColumnType;
};

/** What a column holds. */
export type ColumnType =
  /** True or false. */
  | 'BOOLEAN'
  /** A day, such as `2024-03-25`. */
  | 'DATE'
  /** A moment, as ISO 8601 in UTC. */
  | 'DATETIME'
  /** A number that is exact to 15 significant digits. */
  | 'DECIMAL'
  /** A whole number of 64 bits. Past 2^53 it is given as a string. */
  | 'INTEGER'
  /** Any JSON value. */
  | 'JSON'
  /** Any text. */
  | 'TEXT';

/** A test on one column, or a combination of conditions. All that it names must hold. A null passes only `IS_NULL` and `NE`. */
export type Condition = {
  /** All of these hold. */
  readonly and?: InputMaybe<ReadonlyArray<Condition>>;
  /** The column's name. */
  readonly column?: InputMaybe<Scalars['String']['input']>;
  /** This does not hold. A null that fails a test passes its opposite. */
  readonly not?: InputMaybe<Condition>;
  /** The test. */
  readonly op?: InputMaybe<Operator>;
  /** At least one of these holds. */
  readonly or?: InputMaybe<ReadonlyArray<Condition>>;
  /** What to test against, in the form that `values` gives. */
  readonly value?: InputMaybe<Scalars['JSON']['input']>;
};

/** A table of typed rows. */
export type Dataset = {
  readonly __typename?: 'Dataset';
  /** Its columns. */
  readonly columns: ReadonlyArray<Column>;
  /** Its typed field in the served schema. */
  readonly field: Scalars['String']['output'];
  /** The columns that are unique among one provider's live rows. Empty if it has no key. */
  readonly key: ReadonlyArray<Scalars['String']['output']>;
  /** Its name. */
  readonly name: Scalars['String']['output'];
  /** The dataset whose key its own begins with. */
  readonly parent?: Maybe<Scalars['String']['output']>;
};

/** The order of the parts of a date. */
export type DateOrder =
  /** Day, month, year. */
  | 'DMY'
  /** Month, day, year. */
  | 'MDY'
  /** Year, month, day. */
  | 'YMD';

/** Where the delivery of an event stands. */
export type DeliveryStatus =
  /** The receiver answered with a 2xx. */
  | 'DELIVERED'
  /** It was given up. */
  | 'FAILED'
  /** It is being sent, or waits for its next attempt. */
  | 'PENDING';

/** Which way to sort. */
export type Direction =
  /** Least first. */
  | 'ASC'
  /** Greatest first. */
  | 'DESC';

/** The form of an export. */
export type ExportFormat =
  /** CSV with a header. */
  | 'CSV'
  /** A JSON object on each line. */
  | 'NDJSON'
  /** An Excel workbook with typed cells. */
  | 'XLSX';

/** How to write an export. */
export type ExportOptions = {
  /** Start with a byte-order mark, which Excel needs to read UTF-8. */
  readonly bom?: InputMaybe<Scalars['Boolean']['input']>;
  /** Only these columns, in this order. */
  readonly columns?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
  /** A comma by default. May be a semicolon, a pipe or `tab`. */
  readonly delimiter?: InputMaybe<Scalars['String']['input']>;
  /** `CSV` by default. */
  readonly format?: InputMaybe<ExportFormat>;
  /** Compress the file. */
  readonly gzip?: InputMaybe<Scalars['Boolean']['input']>;
  /** A header label for each column. */
  readonly labels?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
  /** Add where each row came from, as `_provider`, `_importId` and `_line`. `columns` may also name these one by one. */
  readonly origin?: InputMaybe<Scalars['Boolean']['input']>;
  /** Leave text as it is, even where a spreadsheet would run it as a formula. */
  readonly raw?: InputMaybe<Scalars['Boolean']['input']>;
};

/** The rows that share a key. */
export type Group = {
  readonly __typename?: 'Group';
  /** How many rows it has. */
  readonly count: Scalars['SafeInt']['output'];
  /** A value for each entry of `groupBy`. Periods are text: `2024-03-25`, `2024-03` or `2024`, in UTC. */
  readonly key: ReadonlyArray<Maybe<Scalars['JSON']['output']>>;
  /** A value for each of `measures`. */
  readonly values: ReadonlyArray<Maybe<Scalars['JSON']['output']>>;
};

/** What to sort groups by: a part of their key, or with `fn`, a measure. */
export type GroupSort = {
  /** The measure's column, or an entry of `groupBy`. */
  readonly column?: InputMaybe<Scalars['String']['input']>;
  /** `ASC` by default. */
  readonly direction?: InputMaybe<Direction>;
  /** The measure's function. It need not be among `measures`. */
  readonly fn?: InputMaybe<AggregateFunction>;
};

/** One load of one file or set of files. */
export type Import = {
  readonly __typename?: 'Import';
  /** What it added and changed, then what it removed, dataset by dataset. */
  readonly changes: ChangeConnection;
  /** What is unusual about it, beside what its provider has landed before. Each is a warning `UNUSUAL` too. */
  readonly checks: ReadonlyArray<Check>;
  /** The columns of the first of those datasets. */
  readonly columns: ReadonlyArray<Scalars['String']['output']>;
  /** When it was accepted. */
  readonly createdAt: Scalars['DateTime']['output'];
  /** The datasets that the provider's layout writes to. */
  readonly datasets: ReadonlyArray<Scalars['String']['output']>;
  /** The date order of its first file, or null if no date needed one. */
  readonly dateOrder?: Maybe<DateOrder>;
  /** When it was approved or declined. */
  readonly decidedAt?: Maybe<Scalars['DateTime']['output']>;
  /** Who approved or declined it while it was held. */
  readonly decidedBy?: Maybe<Scalars['String']['output']>;
  /** The decimal mark of its first file, or null if no number needed one. */
  readonly decimalMark?: Maybe<Scalars['String']['output']>;
  /** Rows that it removed. */
  readonly deletedCount: Scalars['SafeInt']['output'];
  /** The delimiter of its first file. */
  readonly delimiter?: Maybe<Scalars['String']['output']>;
  /** The columns of its first file that were not stored. */
  readonly droppedColumns: ReadonlyArray<Scalars['String']['output']>;
  /** Whether it only tried the file. */
  readonly dryRun: Scalars['Boolean']['output'];
  /** For a `DUPLICATE`, the import that it repeats. */
  readonly duplicateOf?: Maybe<Scalars['ID']['output']>;
  /** The encoding of its first file. */
  readonly encoding?: Maybe<Scalars['String']['output']>;
  /** Why it `FAILED`, or that it was superseded. */
  readonly error?: Maybe<Message>;
  /** The name of its first file. */
  readonly fileName?: Maybe<Scalars['String']['output']>;
  /** Each of its files, and how it was read. A zip file gives an entry for each table in it. */
  readonly files: ReadonlyArray<ImportFile>;
  /** When it ended. */
  readonly finishedAt?: Maybe<Scalars['DateTime']['output']>;
  /** The line of its first file's header, or null if that has none. */
  readonly headerLine?: Maybe<Scalars['SafeInt']['output']>;
  /** Its id. */
  readonly id: Scalars['ID']['output'];
  /** Rows that it added. */
  readonly insertedCount: Scalars['SafeInt']['output'];
  /** Which cell of its first file went to which column. */
  readonly mapping: ReadonlyArray<CellMapping>;
  /** Its messages, oldest first. Up to 1,000 of each code and severity are kept, unless the settings say otherwise. */
  readonly messages: MessageConnection;
  /** What it does to the provider's rows. */
  readonly mode: ImportMode;
  /** Bytes read so far. */
  readonly processedBytes: Scalars['SafeInt']['output'];
  /** The provider, as the settings spell it or as it first named itself. */
  readonly provider: Scalars['String']['output'];
  /** The provider's display name. */
  readonly providerName: Scalars['String']['output'];
  /** Records seen: those accepted, rejected, skipped and unmatched. The header and empty lines are not records. */
  readonly recordCount: Scalars['SafeInt']['output'];
  /** Records rejected. */
  readonly rejectedCount: Scalars['SafeInt']['output'];
  /** The address that downloads its rejected records, if it has any. */
  readonly rejectedUrl?: Maybe<Scalars['String']['output']>;
  /** When it was reverted. */
  readonly revertedAt?: Maybe<Scalars['DateTime']['output']>;
  /** Whether `revertImport` would take it back now. */
  readonly revertible: Scalars['Boolean']['output'];
  /** Records accepted. 0 if it failed, was cancelled or was a duplicate. */
  readonly rowCount: Scalars['SafeInt']['output'];
  /** For a dry run, the first rows as they would be stored. */
  readonly sample: ReadonlyArray<SampleRow>;
  /** The SHA-256 of its first file, once that is read whole. */
  readonly sha256?: Maybe<Scalars['String']['output']>;
  /** The sheet that was read, if its first file is a workbook. */
  readonly sheet?: Maybe<Scalars['String']['output']>;
  /** Titles, repeated headers, footers, records that `when` or a transform dropped, and those warned of a missing row or parent. */
  readonly skippedCount: Scalars['SafeInt']['output'];
  /** When it began to run. */
  readonly startedAt?: Maybe<Scalars['DateTime']['output']>;
  /** Where it stands. */
  readonly status: ImportStatus;
  /** Where the cells of its first file that did not match probably belong. */
  readonly suggestions: ReadonlyArray<Suggestion>;
  /** Its messages, summed up by code and column. These counts are exact. */
  readonly summary: ReadonlyArray<MessageGroup>;
  /** The size of its files, once that is known. */
  readonly totalBytes?: Maybe<Scalars['SafeInt']['output']>;
  /** Rows that it sent again as they were. */
  readonly unchangedCount: Scalars['SafeInt']['output'];
  /** Records that matched no record type. */
  readonly unmatchedCount: Scalars['SafeInt']['output'];
  /** Rows whose values it changed. */
  readonly updatedCount: Scalars['SafeInt']['output'];
  /** The held import that it is queued behind, or that it is a `DUPLICATE` of. */
  readonly waitsFor?: Maybe<Scalars['ID']['output']>;
  /** Records accepted with a warning. */
  readonly warnedCount: Scalars['SafeInt']['output'];
};


/** One load of one file or set of files. */
export type ImportChangesArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  dataset?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  kind?: InputMaybe<ChangeKind>;
};


/** One load of one file or set of files. */
export type ImportMessagesArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  code?: InputMaybe<MessageCode>;
  first?: InputMaybe<Scalars['Int']['input']>;
  severity?: InputMaybe<Severity>;
};

/** A page of imports. */
export type ImportConnection = {
  readonly __typename?: 'ImportConnection';
  /** The imports. */
  readonly nodes: ReadonlyArray<Import>;
  /** Where the page ends. */
  readonly pageInfo: PageInfo;
  /** How many imports match. */
  readonly totalCount: Scalars['SafeInt']['output'];
};

/** A file, and how it was read. What is not yet known is null. */
export type ImportFile = {
  readonly __typename?: 'ImportFile';
  /** The name of the zip file that it came in. */
  readonly archive?: Maybe<Scalars['String']['output']>;
  /** Its date order, or null if no date needed one. */
  readonly dateOrder?: Maybe<DateOrder>;
  /** Its decimal mark, or null if no number needed one. */
  readonly decimalMark?: Maybe<Scalars['String']['output']>;
  /** The character between its cells. */
  readonly delimiter?: Maybe<Scalars['String']['output']>;
  /** Its columns that were not stored. */
  readonly droppedColumns: ReadonlyArray<Scalars['String']['output']>;
  /** Its encoding. */
  readonly encoding?: Maybe<Scalars['String']['output']>;
  /** The line of its header, or null if it has none. */
  readonly headerLine?: Maybe<Scalars['SafeInt']['output']>;
  /** Which cell went to which column. */
  readonly mapping: ReadonlyArray<CellMapping>;
  /** Its name, as it was sent, or its name in a zip file. */
  readonly name: Scalars['String']['output'];
  /** Its SHA-256, as it was sent, or that of the zip file that it came in. */
  readonly sha256?: Maybe<Scalars['String']['output']>;
  /** The sheet that was read, if it is a workbook. */
  readonly sheet?: Maybe<Scalars['String']['output']>;
  /** The visible sheets of a workbook, in order. They are given even if none could be chosen. */
  readonly sheets: ReadonlyArray<Scalars['String']['output']>;
};

/** What a file does to its provider's rows. */
export type ImportMode =
  /** Adds rows. */
  | 'APPEND'
  /** Removes rows by key. */
  | 'DELETE'
  /** Swaps the provider's rows for the file's, in one step. */
  | 'REPLACE'
  /** Takes the file as the provider's whole stock: adds new keys, updates changed rows and removes absent keys. Unchanged rows are not written. It needs a key. */
  | 'SYNC'
  /** Inserts or updates by key, and keeps the values of columns that the file does not carry. */
  | 'UPSERT';

/** How to load a file. What is left out comes from the provider's settings, or is detected. */
export type ImportOptions = {
  /** Accept a file with no records, which lets a `REPLACE` or `SYNC` remove every row. */
  readonly allowEmpty?: InputMaybe<Scalars['Boolean']['input']>;
  /** Answer once the file is safely received, and load it from the queue. */
  readonly background?: InputMaybe<Scalars['Boolean']['input']>;
  /** The column of each cell by position, whatever the header says. A name that the dataset lacks is dropped. */
  readonly columns?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
  /** The order in dates such as 03/04/2024. */
  readonly dateOrder?: InputMaybe<DateOrder>;
  /** `.` or `,`. */
  readonly decimalMark?: InputMaybe<Scalars['String']['input']>;
  /** The character between cells. `tab` is a tab. */
  readonly delimiter?: InputMaybe<Scalars['String']['input']>;
  /** Do everything but store, and give the first rows in `sample`. */
  readonly dryRun?: InputMaybe<Scalars['Boolean']['input']>;
  /** The encoding, such as `utf-8`, `utf-16le` or `windows-1250`. */
  readonly encoding?: InputMaybe<Scalars['String']['input']>;
  /** How many closing records are a footer, and are skipped. 0 turns the guess off. */
  readonly footerLines?: InputMaybe<Scalars['Int']['input']>;
  /** Load a file that was already loaded. */
  readonly force?: InputMaybe<Scalars['Boolean']['input']>;
  /** How single columns spell their dates and numbers, as in a provider's settings: `{ Sold: { dates: "excel" } }`. */
  readonly formats?: InputMaybe<Scalars['JSON']['input']>;
  /** Whether the file has a header. */
  readonly header?: InputMaybe<Scalars['Boolean']['input']>;
  /** The line of the header. Lines above it are skipped. */
  readonly headerLine?: InputMaybe<Scalars['Int']['input']>;
  /** The columns of the cells that it names. The others match as usual. */
  readonly mapping?: InputMaybe<ReadonlyArray<MappingInput>>;
  /** Fail if more records than this are rejected. 0 is all or nothing. */
  readonly maxRejected?: InputMaybe<Scalars['Int']['input']>;
  /** Fail a `REPLACE` or `SYNC` that would lose more than this share of the rows, from 0 to 1. */
  readonly maxShrink?: InputMaybe<Scalars['Float']['input']>;
  /** What the file does to the provider's rows. `APPEND` by default. */
  readonly mode?: InputMaybe<ImportMode>;
  /** The words that mean null in columns that are not text. */
  readonly nulls?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
  /** What becomes of a record whose row or parent is missing. `WARN` by default. */
  readonly onMissing?: InputMaybe<OnMissing>;
  /** The character around a quoted cell, or `none`. With this, lines are not unwrapped and no escapes are guessed. */
  readonly quote?: InputMaybe<Scalars['String']['input']>;
  /** What becomes of records with too many cells, and of a file with too few. `REJECT` by default. */
  readonly raggedRows?: InputMaybe<RaggedRows>;
  /** The sheet to read, if the file is a workbook with several. */
  readonly sheet?: InputMaybe<Scalars['String']['input']>;
  /** The zone of times that have no offset, such as `Europe/Berlin`. UTC by default. */
  readonly timezone?: InputMaybe<Scalars['String']['input']>;
  /** Whether spaces around a cell are removed. True by default. */
  readonly trim?: InputMaybe<Scalars['Boolean']['input']>;
  /** How many records under the header hold units or further names, and are skipped. 0 turns the guess off. */
  readonly unitLines?: InputMaybe<Scalars['Int']['input']>;
};

/** Where an import stands. */
export type ImportStatus =
  /** Stopped or declined on request, or superseded by a later file. */
  | 'CANCELLED'
  /** Not loaded, since it could only repeat what is already live. */
  | 'DUPLICATE'
  /** Not loaded. `error` says why. */
  | 'FAILED'
  /** Read and checked, and waiting for an admin to approve or decline it. None of its rows are visible. */
  | 'HELD'
  /** Accepted, and waiting for its turn. */
  | 'QUEUED'
  /** Loaded, and then taken back. */
  | 'REVERTED'
  /** Being read. None of its rows are visible. */
  | 'RUNNING'
  /** Loaded. */
  | 'SUCCEEDED'
  /** Loaded, with a warning or a rejected record. */
  | 'WARNED';

/** A place from which a provider's files are fetched. */
export type Inbox = {
  readonly __typename?: 'Inbox';
  /** Why the last look failed, if it did. */
  readonly error?: Maybe<Scalars['String']['output']>;
  /** Its address, without credentials. */
  readonly from: Scalars['String']['output'];
  /** When the last look ended. */
  readonly lookedAt?: Maybe<Scalars['DateTime']['output']>;
  /** When a server will look next. */
  readonly nextLookAt?: Maybe<Scalars['DateTime']['output']>;
  /** New or changed files that the last look left for later. */
  readonly waitingCount: Scalars['Int']['output'];
};

/** Where one of a provider's columns goes. */
export type MappingEntry = {
  readonly __typename?: 'MappingEntry';
  /** The column that it fills, or null if it is dropped. */
  readonly column?: Maybe<Scalars['String']['output']>;
  /** Its name in the header, or `cell 3` for the third of any file. */
  readonly source: Scalars['String']['output'];
};

/** Where one of a file's columns goes. */
export type MappingInput = {
  /** The column that it fills. Null drops it. */
  readonly column?: InputMaybe<Scalars['String']['input']>;
  /** Its name in the header, or `cell 3` for the third of any file. */
  readonly source: Scalars['String']['input'];
};

/** Something to work out for each group. */
export type Measure = {
  /** The column's name. Only `COUNT` goes without. */
  readonly column?: InputMaybe<Scalars['String']['input']>;
  /** The function. */
  readonly fn: AggregateFunction;
};

/** Something that an import has to say. */
export type Message = {
  readonly __typename?: 'Message';
  /** The cell of a sheet that it is about, such as `C7`. */
  readonly cell?: Maybe<Scalars['String']['output']>;
  /** Its cause. */
  readonly code: MessageCode;
  /** The column that it is about. */
  readonly column?: Maybe<Scalars['String']['output']>;
  /** The dataset that it is about. */
  readonly dataset?: Maybe<Scalars['String']['output']>;
  /** The file that it is about. */
  readonly file?: Maybe<Scalars['String']['output']>;
  /** The line on which the record starts, from 1, as an editor counts. In a sheet, its row number. */
  readonly line?: Maybe<Scalars['SafeInt']['output']>;
  /** How much it matters. */
  readonly severity: Severity;
  /** A sentence that someone at the provider can act on. */
  readonly text: Scalars['String']['output'];
  /** The cell that it is about, cut to 200 characters. */
  readonly value?: Maybe<Scalars['String']['output']>;
};

/** The stable name of a message's cause. */
export type MessageCode =
  /** Nothing in the file tells day from month or year, or its columns disagree. `dateOrder` or `formats` settles it. */
  | 'AMBIGUOUS_DATE'
  /** Two delimiters fit the file about equally well. `delimiter` settles it. */
  | 'AMBIGUOUS_DELIMITER'
  /** Nothing in the file tells the decimal mark from the thousands mark, or its columns disagree. `decimalMark` or `formats` settles it. As a warning: an integer such as `42.000` was read as 42. */
  | 'AMBIGUOUS_NUMBER'
  /** Several sheets of a workbook could be the one to read. `sheet` settles it. */
  | 'AMBIGUOUS_SHEET'
  /** A time came twice when the clocks went back, and the earlier was taken. An offset settles it. */
  | 'AMBIGUOUS_TIME'
  /** The import waits for review, or waits behind one that does. */
  | 'AWAITS_REVIEW'
  /** A zip file or a workbook is damaged or cut short, or has a member that is encrypted, packed in an unknown way, or another archive. */
  | 'BAD_ARCHIVE'
  /** The gzip data is damaged or cut short. */
  | 'BAD_GZIP'
  /** The option `mapping` names a source that the file lacks. */
  | 'BAD_MAPPING'
  /** A quote is not properly closed, so the record was rejected. */
  | 'BAD_QUOTE'
  /** A cell does not fit its column's type or rules, or holds a NUL or bytes of another encoding. */
  | 'BAD_VALUE'
  /** A year of two digits was put over ten years ahead. `latestYear` in `formats` settles it. */
  | 'CENTURY_GUESSED'
  /** The file holds corrected records, so it adds or upserts instead of replacing. */
  | 'CORRECTIONS'
  /** The file was read with other quotes or escapes than usual, or its lines were unwrapped. `quote` settles it. */
  | 'DIALECT_GUESSED'
  /** A decimal was rounded to 15 significant digits, or a spreadsheet has shortened an id to the like of `4.00638E+12`. */
  | 'DIGITS_DROPPED'
  /** The file has columns that are not stored. */
  | 'DROPPED_COLUMNS'
  /** The header has a wanted column twice. */
  | 'DUPLICATE_COLUMN'
  /** The file was already loaded. `force` loads it again. */
  | 'DUPLICATE_IMPORT'
  /** A row with this key is already live, or came earlier in the file. */
  | 'DUPLICATE_KEY'
  /** The file has no records. `allowEmpty` accepts it. */
  | 'EMPTY_FILE'
  /** The file is not UTF-8, so its encoding was guessed. `encoding` settles it. */
  | 'ENCODING_GUESSED'
  /** An expression in the settings failed on the record. */
  | 'EXPRESSION_FAILED'
  /** A file on disk changed while it was being read. */
  | 'FILE_CHANGED'
  /** A record looks like a footer or a subtotal, and was not stored. `footerLines` settles it. With `maxRejected: 0`, one that could be a row is rejected. */
  | 'FOOTER_SKIPPED'
  /** Text such as `CitroÃ«n` was once read in the wrong encoding. It was stored as it is. */
  | 'GARBLED_TEXT'
  /** The header had lost or gained a delimiter, and was read as the layout's names. */
  | 'HEADER_MENDED'
  /** The header came again further down, and was skipped. */
  | 'HEADER_REPEATED'
  /** A sheet has hidden rows, which were read like the others. */
  | 'HIDDEN_ROWS'
  /** A fault in the server. Its log has the cause. */
  | 'INTERNAL_ERROR'
  /** The upload broke off or stalled, or its server stopped. */
  | 'INTERRUPTED'
  /** The file has no known header, and fewer cells than the layout. Or a later header has other columns than the first. */
  | 'LAYOUT_MISMATCH'
  /** The file is past one of the server's limits. */
  | 'LIMIT_EXCEEDED'
  /** A comment or a ruler was skipped. */
  | 'LINE_SKIPPED'
  /** The same file was added before under another layout or other options, and those rows are still live. */
  | 'LOADED_BEFORE'
  /** A member of a zip file is no table, and was skipped. */
  | 'MEMBER_SKIPPED'
  /** A sheet has cells merged over several rows, of which only the first has the value. */
  | 'MERGED_CELLS'
  /** There were more messages of one code than are kept. `summary` counts them all. */
  | 'MESSAGES_CAPPED'
  /** The header lacks a column. It is a warning if the provider's last file filled that column, and fails the import if it is required. */
  | 'MISSING_COLUMN'
  /** There is no parent for this child row. */
  | 'MISSING_PARENT'
  /** There is no row with this key to update or delete. */
  | 'MISSING_ROW'
  /** A column has amounts in two currencies, which were stored as they are. */
  | 'MIXED_CURRENCY'
  /** A column of the provider's layout nearly matches a wanted one, and is dropped. */
  | 'NEAR_MISS_COLUMN'
  /** A `SYNC` removed no row, since the key of a rejected record cannot be read. */
  | 'NOTHING_REMOVED'
  /** The file is no CSV file, .xlsx workbook or zip file of those, but an old workbook, a PDF, JSON, HTML or other binary data. */
  | 'NOT_CSV'
  /** None of the record type's `actions` holds for the record. */
  | 'NO_ACTION'
  /** No record type's `when` holds for the record, so it was not stored. */
  | 'NO_RECORD_TYPE'
  /** No record could be accepted. */
  | 'NO_VALID_ROWS'
  /** A later file of the provider landed while this one had stalled on its way. */
  | 'OUT_OF_ORDER'
  /** The first record was stored, but looks like a header. `header` settles it. */
  | 'POSSIBLE_HEADER'
  /** A record was stored, but looks like the total of others. A `footerLines` of 0 says that it is none. */
  | 'POSSIBLE_TOTAL'
  /** A record was broken over several lines by line ends outside quotes, and was joined. */
  | 'RECORD_JOINED'
  /** A `REPLACE` removed live rows whose records were rejected. It names their keys. */
  | 'REJECTED_ROWS_REMOVED'
  /** A required column is empty. */
  | 'REQUIRED'
  /** A reference row cannot be removed, since another provider has child rows under it. */
  | 'ROW_IN_USE'
  /** The header has one cell fewer than every record, so the first cell was taken for a row's name. */
  | 'ROW_NAMES'
  /** A background import to a target was interrupted and ran again, so some documents may have been written twice. */
  | 'RUN_AGAIN'
  /** A later record was stored, but looks like the header of another table. `footerLines` settles it. */
  | 'SECOND_TABLE'
  /** Of several sheets with cells, the one whose header fits the layout was read. */
  | 'SHEET_CHOSEN'
  /** The database or the disk failed. */
  | 'STORAGE_FAILED'
  /** A quote inside an unquoted cell was kept as text, or a quoted cell may hold whole records. */
  | 'STRAY_QUOTE'
  /** A later file with the provider's whole stock took the place of this one. */
  | 'SUPERSEDED'
  /** The target failed. What was written to it stays. */
  | 'TARGET_FAILED'
  /** The target's own types for its fields do not fit the dataset's, or could not be set. */
  | 'TARGET_MAPPING'
  /** The target refused a document. */
  | 'TARGET_REJECTED'
  /** A date had a time of day, or a time was finer than a millisecond. */
  | 'TIME_DROPPED'
  /** A line above the header was skipped. */
  | 'TITLE_SKIPPED'
  /** A record has fewer cells than the others. */
  | 'TOO_FEW_CELLS'
  /** A record has more cells than the others. It is rejected unless those are empty or `raggedRows` is `keep`. */
  | 'TOO_MANY_CELLS'
  /** More records were rejected than `maxRejected` allows, or over a tenth of a `REPLACE` or `SYNC`. */
  | 'TOO_MANY_REJECTED'
  /** A `REPLACE` or `SYNC` would lose more rows than `maxShrink` allows. */
  | 'TOO_MUCH_SHRINK'
  /** The transform threw on the record, or returned what cannot be stored. */
  | 'TRANSFORM_FAILED'
  /** A line of units or further names under the header was skipped. `unitLines` settles it. */
  | 'UNITS_SKIPPED'
  /** A header in unknown words was skipped, and cells went by position. If its names or values speak against that, the import fails. `mapping` settles it. */
  | 'UNKNOWN_HEADER'
  /** The settings do not name this provider, so the layout of `default` was used. */
  | 'UNKNOWN_PROVIDER'
  /** The workbook has no sheet of the name that `sheet` gives. */
  | 'UNKNOWN_SHEET'
  /** A file could not be read from the server's disk. */
  | 'UNREADABLE_FILE'
  /** The file is well formed, but unlike what its provider has landed before. The import's `checks` has the figures. */
  | 'UNUSUAL';

/** A page of messages. */
export type MessageConnection = {
  readonly __typename?: 'MessageConnection';
  /** The messages. */
  readonly nodes: ReadonlyArray<Message>;
  /** Where the page ends. */
  readonly pageInfo: PageInfo;
  /** How many of the kept messages match. */
  readonly totalCount: Scalars['SafeInt']['output'];
};

/** All of an import's messages with one severity, code and column. */
export type MessageGroup = {
  readonly __typename?: 'MessageGroup';
  /** Their cause. */
  readonly code: MessageCode;
  /** The column that they are about. */
  readonly column?: Maybe<Scalars['String']['output']>;
  /** How many there were. */
  readonly count: Scalars['SafeInt']['output'];
  /** The dataset that they are about. */
  readonly dataset?: Maybe<Scalars['String']['output']>;
  /** The first of them. */
  readonly example: Message;
  /** How much they matter. */
  readonly severity: Severity;
};

/** What can be changed. */
export type Mutation = {
  readonly __typename?: 'Mutation';
  /** Publishes an import that is `HELD` for review. Only an admin may. */
  readonly approveImport: Import;
  /** Stops a queued or running import and leaves nothing of it, or declines one that is `HELD`. */
  readonly cancelImport: Import;
  /** Removes a provider's saved mapping, if it has one. */
  readonly deleteMapping: Provider;
  /** Loads files from under the server's `importRoot`, in sorted order, as one import. */
  readonly importFiles: Import;
  /** Reads the start of a file as `uploadCsv` would, and stores nothing. Keys are not checked. */
  readonly previewCsv: Preview;
  /** Erases a provider's rows, imports and history for good, and answers once they are gone. It cannot be reverted. */
  readonly purgeProvider: PurgeResult;
  /**
   * Has this server read its settings file again, and answers true once they are in force. Settings with a mistake, or
   * with a change that needs a restart, are a `CONFLICT` that names the cause, and the old ones stay. Only an admin may.
   */
  readonly reloadSettings: Scalars['Boolean']['output'];
  /** Has a delivery sent again under the same `webhook-id`, with a new day of retries. */
  readonly resendWebhook: WebhookDelivery;
  /** Restores what was live before an import: a provider's newest, or any among plain appends. */
  readonly revertImport: Import;
  /** Stores a mapping for all of a provider's later files, in place of the one that was saved before. */
  readonly saveMapping: Provider;
  /** Loads a file by its provider's layout. A fault in the file is an `Import` with messages, not a GraphQL error. */
  readonly uploadCsv: Import;
};


/** What can be changed. */
export type MutationApproveImportArgs = {
  id: Scalars['ID']['input'];
};


/** What can be changed. */
export type MutationCancelImportArgs = {
  id: Scalars['ID']['input'];
};


/** What can be changed. */
export type MutationDeleteMappingArgs = {
  provider?: InputMaybe<Scalars['String']['input']>;
};


/** What can be changed. */
export type MutationImportFilesArgs = {
  options?: InputMaybe<ImportOptions>;
  paths: ReadonlyArray<Scalars['String']['input']>;
  provider?: InputMaybe<Scalars['String']['input']>;
};


/** What can be changed. */
export type MutationPreviewCsvArgs = {
  file: Scalars['Upload']['input'];
  options?: InputMaybe<ImportOptions>;
  partial?: InputMaybe<Scalars['Boolean']['input']>;
  provider?: InputMaybe<Scalars['String']['input']>;
};


/** What can be changed. */
export type MutationPurgeProviderArgs = {
  confirm: Scalars['String']['input'];
  provider: Scalars['String']['input'];
};


/** What can be changed. */
export type MutationResendWebhookArgs = {
  id: Scalars['ID']['input'];
};


/** What can be changed. */
export type MutationRevertImportArgs = {
  id: Scalars['ID']['input'];
};


/** What can be changed. */
export type MutationSaveMappingArgs = {
  mapping: ReadonlyArray<MappingInput>;
  provider?: InputMaybe<Scalars['String']['input']>;
};


/** What can be changed. */
export type MutationUploadCsvArgs = {
  file: Scalars['Upload']['input'];
  options?: InputMaybe<ImportOptions>;
  provider?: InputMaybe<Scalars['String']['input']>;
};

/** What becomes of a record whose row or parent is missing. */
export type OnMissing =
  /** It is rejected. */
  | 'REJECT'
  /** It changes nothing and gets a warning. */
  | 'WARN';

/** A way to test a value. */
export type Operator =
  /** Text that contains this, in any case. `%` and `_` are ordinary characters. */
  | 'CONTAINS'
  /** Equal. */
  | 'EQ'
  /** Greater. */
  | 'GT'
  /** Greater or equal. */
  | 'GTE'
  /** One of a list. */
  | 'IN'
  /** Null. With the value `false`, not null. */
  | 'IS_NULL'
  /** Less. */
  | 'LT'
  /** Less or equal. */
  | 'LTE'
  /** Not equal, or null. */
  | 'NE'
  /** Text that starts with this, in any case. */
  | 'STARTS_WITH';

/** A column to sort by. */
export type Order = {
  /** The column's name. */
  readonly column: Scalars['String']['input'];
  /** `ASC` by default. */
  readonly direction?: InputMaybe<Direction>;
};

/** Where a page ends. */
export type PageInfo = {
  readonly __typename?: 'PageInfo';
  /** Pass this as `after` for the next page. */
  readonly endCursor?: Maybe<Scalars['String']['output']>;
  /** Whether there is more. */
  readonly hasNextPage: Scalars['Boolean']['output'];
};

/** How the start of a file would be read. */
export type Preview = {
  readonly __typename?: 'Preview';
  /** Why the import would fail, as far as the start tells. */
  readonly error?: Maybe<Message>;
  /** What was detected. */
  readonly file: ImportFile;
  /** The first messages. */
  readonly messages: ReadonlyArray<Message>;
  /** The first 20 records under the header as the file has them, even where they do not match the layout. */
  readonly records: ReadonlyArray<PreviewRecord>;
  /** The first 20 records, rejected ones too. */
  readonly rows: ReadonlyArray<SampleRow>;
  /** What a mapping calls each cell: its name in the header, or else `cell 3`. */
  readonly sources: ReadonlyArray<Scalars['String']['output']>;
  /** Where the cells that did not match probably belong. */
  readonly suggestions: ReadonlyArray<Suggestion>;
};

/** A record as it is in the file. */
export type PreviewRecord = {
  readonly __typename?: 'PreviewRecord';
  /** Its cells, each cut to 200 characters. */
  readonly cells: ReadonlyArray<Scalars['String']['output']>;
  /** The line on which it starts. */
  readonly line: Scalars['SafeInt']['output'];
};

/** Statistics for a set of rows. */
export type Profile = {
  readonly __typename?: 'Profile';
  /** Statistics for each column. */
  readonly columns: ReadonlyArray<ColumnProfile>;
  /** Their dataset. */
  readonly dataset: Scalars['String']['output'];
  /** How many there are. */
  readonly rowCount: Scalars['SafeInt']['output'];
};

/** Someone who sends files. */
export type Provider = {
  readonly __typename?: 'Provider';
  /** The columns of its files, by position. */
  readonly columns: ReadonlyArray<Scalars['String']['output']>;
  /** Whether the settings name it. */
  readonly configured: Scalars['Boolean']['output'];
  /** The datasets that its layout writes to. */
  readonly datasets: ReadonlyArray<Scalars['String']['output']>;
  /** When it last delivered a file that landed or was a duplicate. */
  readonly deliveredAt?: Maybe<Scalars['DateTime']['output']>;
  /** Whether the last of its files failed, or its inbox has an error. */
  readonly failing: Scalars['Boolean']['output'];
  /** How many of its imports are held for review. */
  readonly heldCount: Scalars['Int']['output'];
  /** What to pass as `provider`. */
  readonly id: Scalars['String']['output'];
  /** Where its files are fetched from, if they are. */
  readonly inbox?: Maybe<Inbox>;
  /** Its newest import that landed and was not reverted. */
  readonly lastImport?: Maybe<Import>;
  /** Whether `nextDue` and the grace after it have passed. */
  readonly late: Scalars['Boolean']['output'];
  /** Its newest import, whatever became of it, unless it was cancelled. */
  readonly latestImport?: Maybe<Import>;
  /** What `saveMapping` has stored for it. */
  readonly mapping?: Maybe<SavedMapping>;
  /** Its default mode. */
  readonly mode: ImportMode;
  /** Its display name. */
  readonly name: Scalars['String']['output'];
  /** When its next file is due, if it has `expect`. While it is late, this is the time that it missed. */
  readonly nextDue?: Maybe<Scalars['DateTime']['output']>;
  /** The address that downloads an empty file in its layout. */
  readonly templateUrl: Scalars['String']['output'];
  /** Its last 14 imports that landed and were not reverted, oldest first. */
  readonly trend: ReadonlyArray<TrendPoint>;
};

/** What a purge erased. */
export type PurgeResult = {
  readonly __typename?: 'PurgeResult';
  /** How many imports it had. */
  readonly importCount: Scalars['SafeInt']['output'];
  /** The provider. */
  readonly provider: Scalars['String']['output'];
  /** How many of its rows were live. */
  readonly rowCount: Scalars['SafeInt']['output'];
};

/** What can be read. The served schema also has a typed field for each dataset. */
export type Query = {
  readonly __typename?: 'Query';
  /** Counts, sums and other measures of the live rows, for each group or for all of them. */
  readonly aggregate: Aggregate;
  /** Changes to the live rows in the order in which they took effect, reverts too. To keep a copy, drop `before.id` and add `after`. */
  readonly changes: ChangeConnection;
  /** The datasets in the settings. */
  readonly datasets: ReadonlyArray<Dataset>;
  /** The address that downloads these rows. With tokens, it carries the caller's rights for five minutes. */
  readonly exportUrl: Scalars['String']['output'];
  /** One import, or null if there is none that the caller may see. */
  readonly import?: Maybe<Import>;
  /** Imports, newest first. Dry runs are left out. */
  readonly imports: ImportConnection;
  /** What imports have done to a key, newest first, as far as history is kept. Reverted imports are left out. */
  readonly keyHistory: ReadonlyArray<Version>;
  /** Statistics for each column of the live rows. */
  readonly profile: Profile;
  /** The providers in the settings, then any others that have sent a file. */
  readonly providers: ReadonlyArray<Provider>;
  /** The live row that has a key, or null. */
  readonly rowByKey?: Maybe<Row>;
  /** Live rows, in file order with the import published first coming first, unless `orderBy` is given. */
  readonly rows: RowConnection;
  /** Who the caller is. */
  readonly viewer: Viewer;
  /** The events of the last 30 days, one for each receiver, newest first. */
  readonly webhookDeliveries: WebhookDeliveryConnection;
};


/** What can be read. The served schema also has a typed field for each dataset. */
export type QueryAggregateArgs = {
  asOf?: InputMaybe<Scalars['ID']['input']>;
  dataset?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  groupBy?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
  importId?: InputMaybe<Scalars['ID']['input']>;
  measures?: InputMaybe<ReadonlyArray<Measure>>;
  orderBy?: InputMaybe<ReadonlyArray<GroupSort>>;
  provider?: InputMaybe<Scalars['String']['input']>;
  where?: InputMaybe<ReadonlyArray<Condition>>;
};


/** What can be read. The served schema also has a typed field for each dataset. */
export type QueryChangesArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  dataset?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  provider?: InputMaybe<Scalars['String']['input']>;
};


/** What can be read. The served schema also has a typed field for each dataset. */
export type QueryExportUrlArgs = {
  asOf?: InputMaybe<Scalars['ID']['input']>;
  dataset?: InputMaybe<Scalars['String']['input']>;
  importId?: InputMaybe<Scalars['ID']['input']>;
  options?: InputMaybe<ExportOptions>;
  orderBy?: InputMaybe<ReadonlyArray<Order>>;
  provider?: InputMaybe<Scalars['String']['input']>;
  where?: InputMaybe<ReadonlyArray<Condition>>;
};


/** What can be read. The served schema also has a typed field for each dataset. */
export type QueryImportArgs = {
  id: Scalars['ID']['input'];
};


/** What can be read. The served schema also has a typed field for each dataset. */
export type QueryImportsArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  provider?: InputMaybe<Scalars['String']['input']>;
  since?: InputMaybe<Scalars['DateTime']['input']>;
  status?: InputMaybe<ImportStatus>;
  until?: InputMaybe<Scalars['DateTime']['input']>;
};


/** What can be read. The served schema also has a typed field for each dataset. */
export type QueryKeyHistoryArgs = {
  dataset?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  key: ReadonlyArray<Scalars['JSON']['input']>;
  provider?: InputMaybe<Scalars['String']['input']>;
};


/** What can be read. The served schema also has a typed field for each dataset. */
export type QueryProfileArgs = {
  asOf?: InputMaybe<Scalars['ID']['input']>;
  columns?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
  dataset?: InputMaybe<Scalars['String']['input']>;
  importId?: InputMaybe<Scalars['ID']['input']>;
  provider?: InputMaybe<Scalars['String']['input']>;
  where?: InputMaybe<ReadonlyArray<Condition>>;
};


/** What can be read. The served schema also has a typed field for each dataset. */
export type QueryRowByKeyArgs = {
  asOf?: InputMaybe<Scalars['ID']['input']>;
  dataset?: InputMaybe<Scalars['String']['input']>;
  key: ReadonlyArray<Scalars['JSON']['input']>;
  provider?: InputMaybe<Scalars['String']['input']>;
};


/** What can be read. The served schema also has a typed field for each dataset. */
export type QueryRowsArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  asOf?: InputMaybe<Scalars['ID']['input']>;
  dataset?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  importId?: InputMaybe<Scalars['ID']['input']>;
  orderBy?: InputMaybe<ReadonlyArray<Order>>;
  provider?: InputMaybe<Scalars['String']['input']>;
  where?: InputMaybe<ReadonlyArray<Condition>>;
};


/** What can be read. The served schema also has a typed field for each dataset. */
export type QueryWebhookDeliveriesArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  provider?: InputMaybe<Scalars['String']['input']>;
  status?: InputMaybe<DeliveryStatus>;
};

/** What becomes of records that do not have the expected number of cells. */
export type RaggedRows =
  /** They are loaded with a warning. */
  | 'KEEP'
  /** They are rejected, since their cells have probably shifted. */
  | 'REJECT';

/** What a caller may do. */
export type Role =
  /** Everything. On a server without `auth`, everyone is an admin. */
  | 'ADMIN'
  /** Reads and changes one provider's data. */
  | 'PROVIDER'
  /** Reads everything and changes nothing. */
  | 'READER';

/** A typed entry of a dataset. */
export type Row = {
  readonly __typename?: 'Row';
  /** The file that it came from. */
  readonly file: Scalars['String']['output'];
  /** Its id, unique in its dataset. An update makes a new row. */
  readonly id: Scalars['ID']['output'];
  /** The import that stored it. */
  readonly importId: Scalars['ID']['output'];
  /** The line on which its record starts. */
  readonly line: Scalars['SafeInt']['output'];
  /** Its provider. */
  readonly provider: Scalars['String']['output'];
  /** Its values, by the column names as the settings spell them. */
  readonly values: Scalars['JSON']['output'];
};

/** A page of rows. */
export type RowConnection = {
  readonly __typename?: 'RowConnection';
  /** The dataset's columns. */
  readonly columns: ReadonlyArray<Scalars['String']['output']>;
  /** The rows. */
  readonly nodes: ReadonlyArray<Row>;
  /** Where the page ends. */
  readonly pageInfo: PageInfo;
  /** How many rows match. */
  readonly totalCount: Scalars['SafeInt']['output'];
};

/** A record as it would be stored. */
export type SampleRow = {
  readonly __typename?: 'SampleRow';
  /** Its dataset. */
  readonly dataset: Scalars['String']['output'];
  /** The line on which it starts. */
  readonly line: Scalars['SafeInt']['output'];
  /** Why it would be rejected. Empty if it would be accepted. */
  readonly problems: ReadonlyArray<Message>;
  /** Its values by column name. A bad cell keeps its text. */
  readonly values: Scalars['JSON']['output'];
};

/** A mapping that is stored for a provider. */
export type SavedMapping = {
  readonly __typename?: 'SavedMapping';
  /** Where cells go. */
  readonly entries: ReadonlyArray<MappingEntry>;
  /** When it was saved. */
  readonly savedAt: Scalars['DateTime']['output'];
  /** Who saved it: the token's `name`, or the user at the command line. */
  readonly savedBy: Scalars['String']['output'];
};

/** How much a message matters. */
export type Severity =
  /** A record was rejected, or the import failed. */
  | 'ERROR'
  /** Worth knowing. */
  | 'INFO'
  /** Loaded, but worth checking. */
  | 'WARNING';

/** What can be followed, over server-sent events. */
export type Subscription = {
  readonly __typename?: 'Subscription';
  /** The import now, and again at each change, until it ends. */
  readonly importProgress: Import;
};


/** What can be followed, over server-sent events. */
export type SubscriptionImportProgressArgs = {
  id: Scalars['ID']['input'];
};

/** The column that an unmatched cell probably belongs to. It applies only once it is sent as a `mapping`. */
export type Suggestion = {
  readonly __typename?: 'Suggestion';
  /** The column. */
  readonly column: Scalars['String']['output'];
  /** The cell's position, from 1. */
  readonly position: Scalars['Int']['output'];
  /** What speaks for it. */
  readonly reason: Scalars['String']['output'];
  /** What a mapping calls it: its name in the header, or else `cell 3`. */
  readonly source: Scalars['String']['output'];
};

/** One import in a provider's trend. */
export type TrendPoint = {
  readonly __typename?: 'TrendPoint';
  /** The import's id. */
  readonly importId: Scalars['ID']['output'];
  /** When it landed. */
  readonly landedAt: Scalars['DateTime']['output'];
  /** The records that it accepted. */
  readonly rowCount: Scalars['SafeInt']['output'];
};

/** A value, and how often it occurs. */
export type ValueCount = {
  readonly __typename?: 'ValueCount';
  /** How many rows have it. */
  readonly count: Scalars['SafeInt']['output'];
  /** The value. */
  readonly value: Scalars['JSON']['output'];
};

/** What one import did to a key. */
export type Version = {
  readonly __typename?: 'Version';
  /** The import. */
  readonly import: Import;
  /** The import's id. */
  readonly importId: Scalars['ID']['output'];
  /** Null if the import sent the row unchanged, and the one that made it is older than the history that is kept. */
  readonly kind?: Maybe<ChangeKind>;
  /** The row as the import left it. Null if it removed it. */
  readonly row?: Maybe<Row>;
};

/** The caller. */
export type Viewer = {
  readonly __typename?: 'Viewer';
  /** Whether the server asks for tokens. */
  readonly authenticated: Scalars['Boolean']['output'];
  /** The provider that the token names. */
  readonly provider?: Maybe<Scalars['String']['output']>;
  /** What the caller may do. */
  readonly role: Role;
};

/** One event for one receiver. */
export type WebhookDelivery = {
  readonly __typename?: 'WebhookDelivery';
  /** How often it has been sent. */
  readonly attempts: Scalars['Int']['output'];
  /** What is sent. */
  readonly body: Scalars['JSON']['output'];
  /** When the event happened. */
  readonly createdAt: Scalars['DateTime']['output'];
  /** Why the last attempt did not count. */
  readonly error?: Maybe<Scalars['String']['output']>;
  /** The event's type, such as `import.landed`. */
  readonly event: Scalars['String']['output'];
  /** Its id. */
  readonly id: Scalars['ID']['output'];
  /** The import that it is about. */
  readonly importId?: Maybe<Scalars['ID']['output']>;
  /** When it was last sent. */
  readonly lastAttemptAt?: Maybe<Scalars['DateTime']['output']>;
  /** When it will be sent next. */
  readonly nextAttemptAt?: Maybe<Scalars['DateTime']['output']>;
  /** The provider that it is about. */
  readonly provider: Scalars['String']['output'];
  /** The HTTP status of the last answer, if one came. */
  readonly responseStatus?: Maybe<Scalars['Int']['output']>;
  /** Where it stands. */
  readonly status: DeliveryStatus;
  /** The receiver's address, without credentials or query. */
  readonly url: Scalars['String']['output'];
  /** The `webhook-id` header, which is the same in every attempt. */
  readonly webhookId: Scalars['String']['output'];
};

/** A page of deliveries. */
export type WebhookDeliveryConnection = {
  readonly __typename?: 'WebhookDeliveryConnection';
  /** The deliveries. */
  readonly nodes: ReadonlyArray<WebhookDelivery>;
  /** Where the page ends. */
  readonly pageInfo: PageInfo;
  /** How many deliveries match. */
  readonly totalCount: Scalars['SafeInt']['output'];
};

export type WithIndex<TObject> = TObject & Record<string, any>;
export type ResolversObject<TObject> = WithIndex<TObject>;

export type ResolverTypeWrapper<T> = Promise<T> | T;


export type ResolverWithResolve<TResult, TParent, TContext, TArgs> = {
  resolve: ResolverFn<TResult, TParent, TContext, TArgs>;
};
export type Resolver<TResult, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> = ResolverFn<TResult, TParent, TContext, TArgs> | ResolverWithResolve<TResult, TParent, TContext, TArgs>;

export type ResolverFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => Promise<TResult> | TResult;

export type SubscriptionSubscribeFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => AsyncIterable<TResult> | Promise<AsyncIterable<TResult>>;

export type SubscriptionResolveFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => TResult | Promise<TResult>;

export interface SubscriptionSubscriberObject<TResult, TKey extends string, TParent, TContext, TArgs> {
  subscribe: SubscriptionSubscribeFn<{ [key in TKey]: TResult }, TParent, TContext, TArgs>;
  resolve?: SubscriptionResolveFn<TResult, { [key in TKey]: TResult }, TContext, TArgs>;
}

export interface SubscriptionResolverObject<TResult, TParent, TContext, TArgs> {
  subscribe: SubscriptionSubscribeFn<any, TParent, TContext, TArgs>;
  resolve: SubscriptionResolveFn<TResult, any, TContext, TArgs>;
}

export type SubscriptionObject<TResult, TKey extends string, TParent, TContext, TArgs> =
  | SubscriptionSubscriberObject<TResult, TKey, TParent, TContext, TArgs>
  | SubscriptionResolverObject<TResult, TParent, TContext, TArgs>;

export type SubscriptionResolver<TResult, TKey extends string, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> =
  | ((...args: any[]) => SubscriptionObject<TResult, TKey, TParent, TContext, TArgs>)
  | SubscriptionObject<TResult, TKey, TParent, TContext, TArgs>;

export type TypeResolveFn<TTypes, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>> = (
  parent: TParent,
  context: TContext,
  info: GraphQLResolveInfo
) => Maybe<TTypes> | Promise<Maybe<TTypes>>;

export type IsTypeOfResolverFn<T = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>> = (obj: T, context: TContext, info: GraphQLResolveInfo) => boolean | Promise<boolean>;

export type NextResolverFn<T> = () => Promise<T>;

export type DirectiveResolverFn<TResult = Record<PropertyKey, never>, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> = (
  next: NextResolverFn<TResult>,
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => TResult | Promise<TResult>;





/** Mapping between all available schema types and the resolvers types */
export type ResolversTypes = ResolversObject<{
  Aggregate: ResolverTypeWrapper<Aggregate>;
  AggregateFunction: AggregateFunction;
  Bin: ResolverTypeWrapper<Bin>;
  Boolean: ResolverTypeWrapper<Scalars['Boolean']['output']>;
  CellMapping: ResolverTypeWrapper<CellMapping>;
  Change: ResolverTypeWrapper<FoundChange>;
  ChangeConnection: ResolverTypeWrapper<Connection<FoundChange>>;
  ChangeKind: ChangeKind;
  Check: ResolverTypeWrapper<Check>;
  CheckBar: ResolverTypeWrapper<CheckBar>;
  CheckKind: CheckKind;
  Column: ResolverTypeWrapper<Column>;
  ColumnProfile: ResolverTypeWrapper<ColumnProfile>;
  ColumnType: ColumnType;
  Condition: Condition;
  Dataset: ResolverTypeWrapper<Dataset>;
  DateOrder: DateOrder;
  DateTime: ResolverTypeWrapper<Scalars['DateTime']['output']>;
  DeliveryStatus: DeliveryStatus;
  Direction: Direction;
  ExportFormat: ExportFormat;
  ExportOptions: ExportOptions;
  Float: ResolverTypeWrapper<Scalars['Float']['output']>;
  Group: ResolverTypeWrapper<Group>;
  GroupSort: GroupSort;
  ID: ResolverTypeWrapper<Scalars['ID']['output']>;
  Import: ResolverTypeWrapper<ImportModel>;
  ImportConnection: ResolverTypeWrapper<Connection<ImportModel>>;
  ImportFile: ResolverTypeWrapper<Reading>;
  ImportMode: ImportMode;
  ImportOptions: ImportOptions;
  ImportStatus: ImportStatus;
  Inbox: ResolverTypeWrapper<Inbox>;
  Int: ResolverTypeWrapper<Scalars['Int']['output']>;
  JSON: ResolverTypeWrapper<Scalars['JSON']['output']>;
  MappingEntry: ResolverTypeWrapper<MappingEntry>;
  MappingInput: MappingInput;
  Measure: Measure;
  Message: ResolverTypeWrapper<Message>;
  MessageCode: MessageCode;
  MessageConnection: ResolverTypeWrapper<Connection<Message>>;
  MessageGroup: ResolverTypeWrapper<MessageGroup>;
  Mutation: ResolverTypeWrapper<Record<PropertyKey, never>>;
  OnMissing: OnMissing;
  Operator: Operator;
  Order: Order;
  PageInfo: ResolverTypeWrapper<PageInfo>;
  Preview: ResolverTypeWrapper<Omit<Preview, 'file'> & { file: ResolversTypes['ImportFile'] }>;
  PreviewRecord: ResolverTypeWrapper<PreviewRecord>;
  Profile: ResolverTypeWrapper<Profile>;
  Provider: ResolverTypeWrapper<ProviderInfo>;
  PurgeResult: ResolverTypeWrapper<PurgeResult>;
  Query: ResolverTypeWrapper<Record<PropertyKey, never>>;
  RaggedRows: RaggedRows;
  Role: Role;
  Row: ResolverTypeWrapper<FoundRow>;
  RowConnection: ResolverTypeWrapper<RowConnectionModel>;
  SafeInt: ResolverTypeWrapper<Scalars['SafeInt']['output']>;
  SampleRow: ResolverTypeWrapper<SampleRow>;
  SavedMapping: ResolverTypeWrapper<SavedMapping>;
  Severity: Severity;
  String: ResolverTypeWrapper<Scalars['String']['output']>;
  Subscription: ResolverTypeWrapper<Record<PropertyKey, never>>;
  Suggestion: ResolverTypeWrapper<Suggestion>;
  TrendPoint: ResolverTypeWrapper<TrendPoint>;
  Upload: ResolverTypeWrapper<Scalars['Upload']['output']>;
  ValueCount: ResolverTypeWrapper<ValueCount>;
  Version: ResolverTypeWrapper<FoundVersion>;
  Viewer: ResolverTypeWrapper<Viewer>;
  WebhookDelivery: ResolverTypeWrapper<Delivery>;
  WebhookDeliveryConnection: ResolverTypeWrapper<Connection<Delivery>>;
}>;

/** Mapping between all available schema types and the resolvers parents */
export type ResolversParentTypes = ResolversObject<{
  Aggregate: Aggregate;
  Bin: Bin;
  Boolean: Scalars['Boolean']['output'];
  CellMapping: CellMapping;
  Change: FoundChange;
  ChangeConnection: Connection<FoundChange>;
  Check: Check;
  CheckBar: CheckBar;
  Column: Column;
  ColumnProfile: ColumnProfile;
  Condition: Condition;
  Dataset: Dataset;
  DateTime: Scalars['DateTime']['output'];
  ExportOptions: ExportOptions;
  Float: Scalars['Float']['output'];
  Group: Group;
  GroupSort: GroupSort;
  ID: Scalars['ID']['output'];
  Import: ImportModel;
  ImportConnection: Connection<ImportModel>;
  ImportFile: Reading;
  ImportOptions: ImportOptions;
  Inbox: Inbox;
  Int: Scalars['Int']['output'];
  JSON: Scalars['JSON']['output'];
  MappingEntry: MappingEntry;
  MappingInput: MappingInput;
  Measure: Measure;
  Message: Message;
  MessageConnection: Connection<Message>;
  MessageGroup: MessageGroup;
  Mutation: Record<PropertyKey, never>;
  Order: Order;
  PageInfo: PageInfo;
  Preview: Omit<Preview, 'file'> & { file: ResolversParentTypes['ImportFile'] };
  PreviewRecord: PreviewRecord;
  Profile: Profile;
  Provider: ProviderInfo;
  PurgeResult: PurgeResult;
  Query: Record<PropertyKey, never>;
  Row: FoundRow;
  RowConnection: RowConnectionModel;
  SafeInt: Scalars['SafeInt']['output'];
  SampleRow: SampleRow;
  SavedMapping: SavedMapping;
  String: Scalars['String']['output'];
  Subscription: Record<PropertyKey, never>;
  Suggestion: Suggestion;
  TrendPoint: TrendPoint;
  Upload: Scalars['Upload']['output'];
  ValueCount: ValueCount;
  Version: FoundVersion;
  Viewer: Viewer;
  WebhookDelivery: Delivery;
  WebhookDeliveryConnection: Connection<Delivery>;
}>;

export type AggregateResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Aggregate'] = ResolversParentTypes['Aggregate']> = ResolversObject<{
  dataset?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  groups?: Resolver<ReadonlyArray<ResolversTypes['Group']>, ParentType, ContextType>;
  truncated?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
}>;

export type BinResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Bin'] = ResolversParentTypes['Bin']> = ResolversObject<{
  count?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  from?: Resolver<ResolversTypes['JSON'], ParentType, ContextType>;
  to?: Resolver<ResolversTypes['JSON'], ParentType, ContextType>;
}>;

export type CellMappingResolvers<ContextType = Context, ParentType extends ResolversParentTypes['CellMapping'] = ResolversParentTypes['CellMapping']> = ResolversObject<{
  column?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  position?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  source?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
}>;

export type ChangeResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Change'] = ResolversParentTypes['Change']> = ResolversObject<{
  after?: Resolver<Maybe<ResolversTypes['Row']>, ParentType, ContextType>;
  before?: Resolver<Maybe<ResolversTypes['Row']>, ParentType, ContextType>;
  cursor?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  dataset?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  importId?: Resolver<Maybe<ResolversTypes['ID']>, ParentType, ContextType>;
  isPurge?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  isRevert?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  kind?: Resolver<ResolversTypes['ChangeKind'], ParentType, ContextType>;
}>;

export type ChangeConnectionResolvers<ContextType = Context, ParentType extends ResolversParentTypes['ChangeConnection'] = ResolversParentTypes['ChangeConnection']> = ResolversObject<{
  nodes?: Resolver<ReadonlyArray<ResolversTypes['Change']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
}>;

export type CheckResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Check'] = ResolversParentTypes['Check']> = ResolversObject<{
  chart?: Resolver<ReadonlyArray<ResolversTypes['CheckBar']>, ParentType, ContextType>;
  column?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  dataset?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  kind?: Resolver<ResolversTypes['CheckKind'], ParentType, ContextType>;
  measure?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  text?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
}>;

export type CheckBarResolvers<ContextType = Context, ParentType extends ResolversParentTypes['CheckBar'] = ResolversParentTypes['CheckBar']> = ResolversObject<{
  after?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  before?: Resolver<ResolversTypes['Float'], ParentType, ContextType>;
  label?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
}>;

export type ColumnResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Column'] = ResolversParentTypes['Column']> = ResolversObject<{
  aliases?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
  field?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  max?: Resolver<Maybe<ResolversTypes['JSON']>, ParentType, ContextType>;
  min?: Resolver<Maybe<ResolversTypes['JSON']>, ParentType, ContextType>;
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  oneOf?: Resolver<Maybe<ReadonlyArray<ResolversTypes['JSON']>>, ParentType, ContextType>;
  required?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  type?: Resolver<ResolversTypes['ColumnType'], ParentType, ContextType>;
}>;

export type ColumnProfileResolvers<ContextType = Context, ParentType extends ResolversParentTypes['ColumnProfile'] = ResolversParentTypes['ColumnProfile']> = ResolversObject<{
  distinctCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  histogram?: Resolver<ReadonlyArray<ResolversTypes['Bin']>, ParentType, ContextType>;
  max?: Resolver<Maybe<ResolversTypes['JSON']>, ParentType, ContextType>;
  min?: Resolver<Maybe<ResolversTypes['JSON']>, ParentType, ContextType>;
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  nullCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  topValues?: Resolver<ReadonlyArray<ResolversTypes['ValueCount']>, ParentType, ContextType>;
  type?: Resolver<ResolversTypes['ColumnType'], ParentType, ContextType>;
}>;

export type DatasetResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Dataset'] = ResolversParentTypes['Dataset']> = ResolversObject<{
  columns?: Resolver<ReadonlyArray<ResolversTypes['Column']>, ParentType, ContextType>;
  field?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  key?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  parent?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
}>;

export interface DateTimeScalarConfig extends GraphQLScalarTypeConfig<ResolversTypes['DateTime'], any> {
  name: 'DateTime';
}

export type GroupResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Group'] = ResolversParentTypes['Group']> = ResolversObject<{
  count?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  key?: Resolver<ReadonlyArray<Maybe<ResolversTypes['JSON']>>, ParentType, ContextType>;
  values?: Resolver<ReadonlyArray<Maybe<ResolversTypes['JSON']>>, ParentType, ContextType>;
}>;

export type ImportResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Import'] = ResolversParentTypes['Import']> = ResolversObject<{
  changes?: Resolver<ResolversTypes['ChangeConnection'], ParentType, ContextType, Partial<ImportChangesArgs>>;
  checks?: Resolver<ReadonlyArray<ResolversTypes['Check']>, ParentType, ContextType>;
  columns?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
  createdAt?: Resolver<ResolversTypes['DateTime'], ParentType, ContextType>;
  datasets?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
  dateOrder?: Resolver<Maybe<ResolversTypes['DateOrder']>, ParentType, ContextType>;
  decidedAt?: Resolver<Maybe<ResolversTypes['DateTime']>, ParentType, ContextType>;
  decidedBy?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  decimalMark?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  deletedCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  delimiter?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  droppedColumns?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
  dryRun?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  duplicateOf?: Resolver<Maybe<ResolversTypes['ID']>, ParentType, ContextType>;
  encoding?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  error?: Resolver<Maybe<ResolversTypes['Message']>, ParentType, ContextType>;
  fileName?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  files?: Resolver<ReadonlyArray<ResolversTypes['ImportFile']>, ParentType, ContextType>;
  finishedAt?: Resolver<Maybe<ResolversTypes['DateTime']>, ParentType, ContextType>;
  headerLine?: Resolver<Maybe<ResolversTypes['SafeInt']>, ParentType, ContextType>;
  id?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  insertedCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  mapping?: Resolver<ReadonlyArray<ResolversTypes['CellMapping']>, ParentType, ContextType>;
  messages?: Resolver<ResolversTypes['MessageConnection'], ParentType, ContextType, Partial<ImportMessagesArgs>>;
  mode?: Resolver<ResolversTypes['ImportMode'], ParentType, ContextType>;
  processedBytes?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  provider?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  providerName?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  recordCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  rejectedCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  rejectedUrl?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  revertedAt?: Resolver<Maybe<ResolversTypes['DateTime']>, ParentType, ContextType>;
  revertible?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  rowCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  sample?: Resolver<ReadonlyArray<ResolversTypes['SampleRow']>, ParentType, ContextType>;
  sha256?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  sheet?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  skippedCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  startedAt?: Resolver<Maybe<ResolversTypes['DateTime']>, ParentType, ContextType>;
  status?: Resolver<ResolversTypes['ImportStatus'], ParentType, ContextType>;
  suggestions?: Resolver<ReadonlyArray<ResolversTypes['Suggestion']>, ParentType, ContextType>;
  summary?: Resolver<ReadonlyArray<ResolversTypes['MessageGroup']>, ParentType, ContextType>;
  totalBytes?: Resolver<Maybe<ResolversTypes['SafeInt']>, ParentType, ContextType>;
  unchangedCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  unmatchedCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  updatedCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  waitsFor?: Resolver<Maybe<ResolversTypes['ID']>, ParentType, ContextType>;
  warnedCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
}>;

export type ImportConnectionResolvers<ContextType = Context, ParentType extends ResolversParentTypes['ImportConnection'] = ResolversParentTypes['ImportConnection']> = ResolversObject<{
  nodes?: Resolver<ReadonlyArray<ResolversTypes['Import']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
}>;

export type ImportFileResolvers<ContextType = Context, ParentType extends ResolversParentTypes['ImportFile'] = ResolversParentTypes['ImportFile']> = ResolversObject<{
  archive?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  dateOrder?: Resolver<Maybe<ResolversTypes['DateOrder']>, ParentType, ContextType>;
  decimalMark?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  delimiter?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  droppedColumns?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
  encoding?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  headerLine?: Resolver<Maybe<ResolversTypes['SafeInt']>, ParentType, ContextType>;
  mapping?: Resolver<ReadonlyArray<ResolversTypes['CellMapping']>, ParentType, ContextType>;
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  sha256?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  sheet?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  sheets?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
}>;

export type InboxResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Inbox'] = ResolversParentTypes['Inbox']> = ResolversObject<{
  error?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  from?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  lookedAt?: Resolver<Maybe<ResolversTypes['DateTime']>, ParentType, ContextType>;
  nextLookAt?: Resolver<Maybe<ResolversTypes['DateTime']>, ParentType, ContextType>;
  waitingCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
}>;

export interface JsonScalarConfig extends GraphQLScalarTypeConfig<ResolversTypes['JSON'], any> {
  name: 'JSON';
}

export type MappingEntryResolvers<ContextType = Context, ParentType extends ResolversParentTypes['MappingEntry'] = ResolversParentTypes['MappingEntry']> = ResolversObject<{
  column?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  source?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
}>;

export type MessageResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Message'] = ResolversParentTypes['Message']> = ResolversObject<{
  cell?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  code?: Resolver<ResolversTypes['MessageCode'], ParentType, ContextType>;
  column?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  dataset?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  file?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  line?: Resolver<Maybe<ResolversTypes['SafeInt']>, ParentType, ContextType>;
  severity?: Resolver<ResolversTypes['Severity'], ParentType, ContextType>;
  text?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  value?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
}>;

export type MessageConnectionResolvers<ContextType = Context, ParentType extends ResolversParentTypes['MessageConnection'] = ResolversParentTypes['MessageConnection']> = ResolversObject<{
  nodes?: Resolver<ReadonlyArray<ResolversTypes['Message']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
}>;

export type MessageGroupResolvers<ContextType = Context, ParentType extends ResolversParentTypes['MessageGroup'] = ResolversParentTypes['MessageGroup']> = ResolversObject<{
  code?: Resolver<ResolversTypes['MessageCode'], ParentType, ContextType>;
  column?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  count?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  dataset?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  example?: Resolver<ResolversTypes['Message'], ParentType, ContextType>;
  severity?: Resolver<ResolversTypes['Severity'], ParentType, ContextType>;
}>;

export type MutationResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Mutation'] = ResolversParentTypes['Mutation']> = ResolversObject<{
  approveImport?: Resolver<ResolversTypes['Import'], ParentType, ContextType, RequireFields<MutationApproveImportArgs, 'id'>>;
  cancelImport?: Resolver<ResolversTypes['Import'], ParentType, ContextType, RequireFields<MutationCancelImportArgs, 'id'>>;
  deleteMapping?: Resolver<ResolversTypes['Provider'], ParentType, ContextType, Partial<MutationDeleteMappingArgs>>;
  importFiles?: Resolver<ResolversTypes['Import'], ParentType, ContextType, RequireFields<MutationImportFilesArgs, 'paths'>>;
  previewCsv?: Resolver<ResolversTypes['Preview'], ParentType, ContextType, RequireFields<MutationPreviewCsvArgs, 'file'>>;
  purgeProvider?: Resolver<ResolversTypes['PurgeResult'], ParentType, ContextType, RequireFields<MutationPurgeProviderArgs, 'confirm' | 'provider'>>;
  reloadSettings?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  resendWebhook?: Resolver<ResolversTypes['WebhookDelivery'], ParentType, ContextType, RequireFields<MutationResendWebhookArgs, 'id'>>;
  revertImport?: Resolver<ResolversTypes['Import'], ParentType, ContextType, RequireFields<MutationRevertImportArgs, 'id'>>;
  saveMapping?: Resolver<ResolversTypes['Provider'], ParentType, ContextType, RequireFields<MutationSaveMappingArgs, 'mapping'>>;
  uploadCsv?: Resolver<ResolversTypes['Import'], ParentType, ContextType, RequireFields<MutationUploadCsvArgs, 'file'>>;
}>;

export type PageInfoResolvers<ContextType = Context, ParentType extends ResolversParentTypes['PageInfo'] = ResolversParentTypes['PageInfo']> = ResolversObject<{
  endCursor?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  hasNextPage?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
}>;

export type PreviewResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Preview'] = ResolversParentTypes['Preview']> = ResolversObject<{
  error?: Resolver<Maybe<ResolversTypes['Message']>, ParentType, ContextType>;
  file?: Resolver<ResolversTypes['ImportFile'], ParentType, ContextType>;
  messages?: Resolver<ReadonlyArray<ResolversTypes['Message']>, ParentType, ContextType>;
  records?: Resolver<ReadonlyArray<ResolversTypes['PreviewRecord']>, ParentType, ContextType>;
  rows?: Resolver<ReadonlyArray<ResolversTypes['SampleRow']>, ParentType, ContextType>;
  sources?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
  suggestions?: Resolver<ReadonlyArray<ResolversTypes['Suggestion']>, ParentType, ContextType>;
}>;

export type PreviewRecordResolvers<ContextType = Context, ParentType extends ResolversParentTypes['PreviewRecord'] = ResolversParentTypes['PreviewRecord']> = ResolversObject<{
  cells?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
  line?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
}>;

export type ProfileResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Profile'] = ResolversParentTypes['Profile']> = ResolversObject<{
  columns?: Resolver<ReadonlyArray<ResolversTypes['ColumnProfile']>, ParentType, ContextType>;
  dataset?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  rowCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
}>;

export type ProviderResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Provider'] = ResolversParentTypes['Provider']> = ResolversObject<{
  columns?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
  configured?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  datasets?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
  deliveredAt?: Resolver<Maybe<ResolversTypes['DateTime']>, ParentType, ContextType>;
  failing?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  heldCount?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  id?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  inbox?: Resolver<Maybe<ResolversTypes['Inbox']>, ParentType, ContextType>;
  lastImport?: Resolver<Maybe<ResolversTypes['Import']>, ParentType, ContextType>;
  late?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  latestImport?: Resolver<Maybe<ResolversTypes['Import']>, ParentType, ContextType>;
  mapping?: Resolver<Maybe<ResolversTypes['SavedMapping']>, ParentType, ContextType>;
  mode?: Resolver<ResolversTypes['ImportMode'], ParentType, ContextType>;
  name?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  nextDue?: Resolver<Maybe<ResolversTypes['DateTime']>, ParentType, ContextType>;
  templateUrl?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  trend?: Resolver<ReadonlyArray<ResolversTypes['TrendPoint']>, ParentType, ContextType>;
}>;

export type PurgeResultResolvers<ContextType = Context, ParentType extends ResolversParentTypes['PurgeResult'] = ResolversParentTypes['PurgeResult']> = ResolversObject<{
  importCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  provider?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  rowCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
}>;

export type QueryResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Query'] = ResolversParentTypes['Query']> = ResolversObject<{
  aggregate?: Resolver<ResolversTypes['Aggregate'], ParentType, ContextType, Partial<QueryAggregateArgs>>;
  changes?: Resolver<ResolversTypes['ChangeConnection'], ParentType, ContextType, Partial<QueryChangesArgs>>;
  datasets?: Resolver<ReadonlyArray<ResolversTypes['Dataset']>, ParentType, ContextType>;
  exportUrl?: Resolver<ResolversTypes['String'], ParentType, ContextType, Partial<QueryExportUrlArgs>>;
  import?: Resolver<Maybe<ResolversTypes['Import']>, ParentType, ContextType, RequireFields<QueryImportArgs, 'id'>>;
  imports?: Resolver<ResolversTypes['ImportConnection'], ParentType, ContextType, Partial<QueryImportsArgs>>;
  keyHistory?: Resolver<ReadonlyArray<ResolversTypes['Version']>, ParentType, ContextType, RequireFields<QueryKeyHistoryArgs, 'key'>>;
  profile?: Resolver<ResolversTypes['Profile'], ParentType, ContextType, Partial<QueryProfileArgs>>;
  providers?: Resolver<ReadonlyArray<ResolversTypes['Provider']>, ParentType, ContextType>;
  rowByKey?: Resolver<Maybe<ResolversTypes['Row']>, ParentType, ContextType, RequireFields<QueryRowByKeyArgs, 'key'>>;
  rows?: Resolver<ResolversTypes['RowConnection'], ParentType, ContextType, Partial<QueryRowsArgs>>;
  viewer?: Resolver<ResolversTypes['Viewer'], ParentType, ContextType>;
  webhookDeliveries?: Resolver<ResolversTypes['WebhookDeliveryConnection'], ParentType, ContextType, Partial<QueryWebhookDeliveriesArgs>>;
}>;

export type RowResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Row'] = ResolversParentTypes['Row']> = ResolversObject<{
  file?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  id?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  importId?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  line?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  provider?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  values?: Resolver<ResolversTypes['JSON'], ParentType, ContextType>;
}>;

export type RowConnectionResolvers<ContextType = Context, ParentType extends ResolversParentTypes['RowConnection'] = ResolversParentTypes['RowConnection']> = ResolversObject<{
  columns?: Resolver<ReadonlyArray<ResolversTypes['String']>, ParentType, ContextType>;
  nodes?: Resolver<ReadonlyArray<ResolversTypes['Row']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
}>;

export interface SafeIntScalarConfig extends GraphQLScalarTypeConfig<ResolversTypes['SafeInt'], any> {
  name: 'SafeInt';
}

export type SampleRowResolvers<ContextType = Context, ParentType extends ResolversParentTypes['SampleRow'] = ResolversParentTypes['SampleRow']> = ResolversObject<{
  dataset?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  line?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  problems?: Resolver<ReadonlyArray<ResolversTypes['Message']>, ParentType, ContextType>;
  values?: Resolver<ResolversTypes['JSON'], ParentType, ContextType>;
}>;

export type SavedMappingResolvers<ContextType = Context, ParentType extends ResolversParentTypes['SavedMapping'] = ResolversParentTypes['SavedMapping']> = ResolversObject<{
  entries?: Resolver<ReadonlyArray<ResolversTypes['MappingEntry']>, ParentType, ContextType>;
  savedAt?: Resolver<ResolversTypes['DateTime'], ParentType, ContextType>;
  savedBy?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
}>;

export type SubscriptionResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Subscription'] = ResolversParentTypes['Subscription']> = ResolversObject<{
  importProgress?: SubscriptionResolver<ResolversTypes['Import'], "importProgress", ParentType, ContextType, RequireFields<SubscriptionImportProgressArgs, 'id'>>;
}>;

export type SuggestionResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Suggestion'] = ResolversParentTypes['Suggestion']> = ResolversObject<{
  column?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  position?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  reason?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  source?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
}>;

export type TrendPointResolvers<ContextType = Context, ParentType extends ResolversParentTypes['TrendPoint'] = ResolversParentTypes['TrendPoint']> = ResolversObject<{
  importId?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  landedAt?: Resolver<ResolversTypes['DateTime'], ParentType, ContextType>;
  rowCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
}>;

export interface UploadScalarConfig extends GraphQLScalarTypeConfig<ResolversTypes['Upload'], any> {
  name: 'Upload';
}

export type ValueCountResolvers<ContextType = Context, ParentType extends ResolversParentTypes['ValueCount'] = ResolversParentTypes['ValueCount']> = ResolversObject<{
  count?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
  value?: Resolver<ResolversTypes['JSON'], ParentType, ContextType>;
}>;

export type VersionResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Version'] = ResolversParentTypes['Version']> = ResolversObject<{
  import?: Resolver<ResolversTypes['Import'], ParentType, ContextType>;
  importId?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  kind?: Resolver<Maybe<ResolversTypes['ChangeKind']>, ParentType, ContextType>;
  row?: Resolver<Maybe<ResolversTypes['Row']>, ParentType, ContextType>;
}>;

export type ViewerResolvers<ContextType = Context, ParentType extends ResolversParentTypes['Viewer'] = ResolversParentTypes['Viewer']> = ResolversObject<{
  authenticated?: Resolver<ResolversTypes['Boolean'], ParentType, ContextType>;
  provider?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  role?: Resolver<ResolversTypes['Role'], ParentType, ContextType>;
}>;

export type WebhookDeliveryResolvers<ContextType = Context, ParentType extends ResolversParentTypes['WebhookDelivery'] = ResolversParentTypes['WebhookDelivery']> = ResolversObject<{
  attempts?: Resolver<ResolversTypes['Int'], ParentType, ContextType>;
  body?: Resolver<ResolversTypes['JSON'], ParentType, ContextType>;
  createdAt?: Resolver<ResolversTypes['DateTime'], ParentType, ContextType>;
  error?: Resolver<Maybe<ResolversTypes['String']>, ParentType, ContextType>;
  event?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  id?: Resolver<ResolversTypes['ID'], ParentType, ContextType>;
  importId?: Resolver<Maybe<ResolversTypes['ID']>, ParentType, ContextType>;
  lastAttemptAt?: Resolver<Maybe<ResolversTypes['DateTime']>, ParentType, ContextType>;
  nextAttemptAt?: Resolver<Maybe<ResolversTypes['DateTime']>, ParentType, ContextType>;
  provider?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  responseStatus?: Resolver<Maybe<ResolversTypes['Int']>, ParentType, ContextType>;
  status?: Resolver<ResolversTypes['DeliveryStatus'], ParentType, ContextType>;
  url?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
  webhookId?: Resolver<ResolversTypes['String'], ParentType, ContextType>;
}>;

export type WebhookDeliveryConnectionResolvers<ContextType = Context, ParentType extends ResolversParentTypes['WebhookDeliveryConnection'] = ResolversParentTypes['WebhookDeliveryConnection']> = ResolversObject<{
  nodes?: Resolver<ReadonlyArray<ResolversTypes['WebhookDelivery']>, ParentType, ContextType>;
  pageInfo?: Resolver<ResolversTypes['PageInfo'], ParentType, ContextType>;
  totalCount?: Resolver<ResolversTypes['SafeInt'], ParentType, ContextType>;
}>;

export type Resolvers<ContextType = Context> = ResolversObject<{
  Aggregate?: AggregateResolvers<ContextType>;
  Bin?: BinResolvers<ContextType>;
  CellMapping?: CellMappingResolvers<ContextType>;
  Change?: ChangeResolvers<ContextType>;
  ChangeConnection?: ChangeConnectionResolvers<ContextType>;
  Check?: CheckResolvers<ContextType>;
  CheckBar?: CheckBarResolvers<ContextType>;
  Column?: ColumnResolvers<ContextType>;
  ColumnProfile?: ColumnProfileResolvers<ContextType>;
  Dataset?: DatasetResolvers<ContextType>;
  DateTime?: GraphQLScalarType;
  Group?: GroupResolvers<ContextType>;
  Import?: ImportResolvers<ContextType>;
  ImportConnection?: ImportConnectionResolvers<ContextType>;
  ImportFile?: ImportFileResolvers<ContextType>;
  Inbox?: InboxResolvers<ContextType>;
  JSON?: GraphQLScalarType;
  MappingEntry?: MappingEntryResolvers<ContextType>;
  Message?: MessageResolvers<ContextType>;
  MessageConnection?: MessageConnectionResolvers<ContextType>;
  MessageGroup?: MessageGroupResolvers<ContextType>;
  Mutation?: MutationResolvers<ContextType>;
  PageInfo?: PageInfoResolvers<ContextType>;
  Preview?: PreviewResolvers<ContextType>;
  PreviewRecord?: PreviewRecordResolvers<ContextType>;
  Profile?: ProfileResolvers<ContextType>;
  Provider?: ProviderResolvers<ContextType>;
  PurgeResult?: PurgeResultResolvers<ContextType>;
  Query?: QueryResolvers<ContextType>;
  Row?: RowResolvers<ContextType>;
  RowConnection?: RowConnectionResolvers<ContextType>;
  SafeInt?: GraphQLScalarType;
  SampleRow?: SampleRowResolvers<ContextType>;
  SavedMapping?: SavedMappingResolvers<ContextType>;
  Subscription?: SubscriptionResolvers<ContextType>;
  Suggestion?: SuggestionResolvers<ContextType>;
  TrendPoint?: TrendPointResolvers<ContextType>;
  Upload?: GraphQLScalarType;
  ValueCount?: ValueCountResolvers<ContextType>;
  Version?: VersionResolvers<ContextType>;
  Viewer?: ViewerResolvers<ContextType>;
  WebhookDelivery?: WebhookDeliveryResolvers<ContextType>;
  WebhookDeliveryConnection?: WebhookDeliveryConnectionResolvers<ContextType>;
}>;

