import type {
  Check,
  Condition,
  ImportMode,
  ImportOptions,
  ImportStatus,
  MappingInput,
  MessageCode,
  Order,
  Severity,
  Suggestion,
} from "../generated/schema.js";
import type { Message } from "../messages/message.js";

export type { ImportOptions, MappingInput };

/** The path of a settings file, or its text. Paths in the text are relative to the working folder. */
export type SettingsSource = string | { readonly yaml: string };

/** A path or glob, or one file's content: whole, or in chunks that may end anywhere. A Node.js stream is an iterable. */
export type Source =
  | string
  | Uint8Array
  | Blob
  | ReadableStream<Uint8Array>
  | ReadableStream<string>
  | AsyncIterable<Uint8Array | string>
  | Iterable<Uint8Array | string>;

type Transformed = object | readonly object[] | null;

/** Gets a record as an object of strings. Returns the object to store, or several, or `{}` or null to drop it. */
export type Transform = (record: Record<string, string>) => Transformed | PromiseLike<Transformed>;

export interface LoadOptions extends ImportOptions {
  /** Whose layout the file has. `default` if left out. */
  readonly provider?: string;
  /** What to call a source that is not a path. */
  readonly name?: string;
  /** Takes the place of the provider's own transform. */
  readonly transform?: Transform;
  /** Called four times a second while the file is read. */
  readonly onProgress?: (progress: Progress) => void;
  /** Ends the import as `CANCELLED`. */
  readonly signal?: AbortSignal;
}

export interface Progress {
  readonly processedBytes: number;
  /** Unknown for a stream until it has ended. */
  readonly totalBytes?: number;
  readonly recordCount: number;
  /** Records accepted. */
  readonly rowCount: number;
  readonly rejectedCount: number;
}

/** The messages of one kind, counted in full. */
export interface MessageGroup {
  readonly severity: Severity;
  readonly code: MessageCode;
  readonly column?: string;
  readonly count: number;
  readonly example: Message;
}

/** How files were read. `schema.graphql` describes each field under `Import`. */
export interface Report extends Progress {
  readonly status: ImportStatus;
  readonly dryRun: boolean;
  readonly error?: Message;
  readonly skippedCount: number;
  readonly unmatchedCount: number;
  readonly files: readonly {
    readonly name: string;
    readonly archive?: string;
    readonly sheet?: string;
    readonly sheets?: readonly string[];
    readonly encoding?: string;
    readonly delimiter?: string;
  }[];
  /** Where the cells of the first file that did not match probably belong. */
  readonly suggestions?: readonly Suggestion[];
  readonly summary: readonly MessageGroup[];
}

/** An import that the database has on record. */
export interface Import extends Report {
  readonly id: string;
  readonly provider: string;
  readonly mode: ImportMode;
  readonly insertedCount: number;
  readonly updatedCount: number;
  readonly unchangedCount: number;
  readonly deletedCount: number;
  /** What is unusual about it, beside what its provider has landed before. */
  readonly checks: readonly Check[];
  readonly duplicateOf?: string;
  /** The held import that this one repeats, or is queued behind. */
  readonly waitsFor?: string;
  /** Who approved or declined it, and when. */
  readonly decidedBy?: string;
  readonly decidedAt?: string;
  readonly createdAt: string;
}

export interface FirstMessages {
  /** The first 100 of each severity: errors, then warnings, then the rest. */
  readonly messages: readonly Message[];
}

export interface ImportResult extends Import, FirstMessages {}

export interface TargetResult extends Report, FirstMessages {
  /** Documents that the target confirmed. They stay, even if the import failed. */
  readonly writtenCount: number;
  /** Set if the target is `-` and the reader of standard output left before the end. */
  readonly isCutShort?: boolean;
}

/** Which rows to read. `schema.graphql` describes each field under `rows`. */
export interface RowQuery {
  readonly provider?: string;
  readonly dataset?: string;
  readonly importId?: string;
  readonly asOf?: string;
  readonly where?: readonly Condition[];
  readonly orderBy?: readonly Order[];
}

export interface Row {
  readonly id: string;
  readonly provider: string;
  readonly importId: string;
  readonly file: string;
  readonly line: number;
  /** By column name. */
  readonly values: Record<string, unknown>;
}

/** The mapping that is stored for a provider. */
export interface SavedMapping {
  /** A null column drops the source. */
  readonly entries: readonly { readonly source: string; readonly column: string | null }[];
  readonly savedBy: string;
  readonly savedAt: string;
}
