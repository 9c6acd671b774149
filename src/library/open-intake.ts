import type { IncomingMessage, ServerResponse } from "node:http";
import { App } from "../app/app.js";
import type { ImportStatus, PurgeResult } from "../generated/schema.js";
import { deleteMapping, readSavedMapping, saveMapping } from "../imports/saved-mapping.js";
import type { Message } from "../messages/message.js";
import { readImports, readMessages } from "../queries/imports.js";
import { requireRecord } from "../queries/select.js";
import { toImport } from "../reports/report.js";
import { Handler } from "../server/handler.js";
import type { FeedMethods } from "./feed-types.js";
import { feedMethods } from "./feeds.js";
import { readSettings } from "./read-settings.js";
import type { Reads } from "./read-types.js";
import { readsOf } from "./reads.js";
import { requestOf } from "./request.js";
import { pagesOf, publicImport, withMessages } from "./results.js";
import { withSource } from "./sources.js";
import type { Import, ImportResult, LoadOptions, MappingInput, SavedMapping, SettingsSource, Source } from "./types.js";

export interface IntakeOptions {
  readonly settings: SettingsSource;
  /** An SQLite path, `:memory:` or a `postgres://` URL. The settings' by default, or else `data/intake.db`. */
  readonly database?: string;
  /** A pino logger fits. Nothing is logged by default. */
  readonly log?: Record<"info" | "warn" | "error", (fields: object, text: string) => void>;
}

export interface MountOptions {
  /** The path under which the routes are served, such as `/intake`. */
  readonly basePath?: string;
  /** Without `auth` in the settings, answer other machines and names than localhost too. */
  readonly allowAnonymous?: boolean;
}

export interface Decision {
  /** Who is recorded as having decided. `library` by default. */
  readonly by?: string;
}

/** An open database. */
export interface Intake extends Reads, FeedMethods {
  /** Loads a source as one import. A fault in the file is a result, and a fault in the request a `RequestError`. */
  load(source: Source, options?: LoadOptions): Promise<ImportResult>;
  /** Imports, the newest first. */
  imports(query?: {
    readonly provider?: string;
    readonly status?: ImportStatus;
    readonly since?: string;
    readonly until?: string;
  }): AsyncIterable<Import>;
  /** Every message that an import has kept. */
  messages(importId: string): AsyncIterable<Message>;
  /** Restores what was live before an import. It rejects with a `CONFLICT` that says why, if that cannot be done. */
  revert(importId: string): Promise<Import>;
  /** Erases a provider's rows, imports and history for good. It asks nobody. */
  purge(provider: string): Promise<PurgeResult>;
  /** Publishes a `HELD` import, and then runs the files that waited behind it. */
  approve(importId: string, decision?: Decision): Promise<Import>;
  /** Cancels a `HELD` import, so that none of its rows ever go live. Any other import is a `CONFLICT`. */
  decline(importId: string, decision?: Decision): Promise<Import>;
  /** Stores a mapping for all of a provider's later files, in place of the one that was saved before. */
  saveMapping(provider: string, mapping: readonly MappingInput[], decision?: Decision): Promise<void>;
  deleteMapping(provider: string): Promise<void>;
  mapping(provider: string): Promise<SavedMapping | undefined>;
  /**
   * Puts other settings in force, or by default what the settings file now says. Running imports finish under the old
   * ones. A mistake, or a change that needs a restart, is a `SetupError`, and the old ones stay.
   */
  reload(settings?: SettingsSource): Promise<void>;
  /** Answers every route of the server, and starts running background imports. */
  handler(options?: MountOptions): (request: IncomingMessage, response: ServerResponse) => void;
  /** Lets running imports finish for a while, and closes the database. */
  close(): Promise<void>;
}

const SILENT = { info() {}, warn() {}, error() {} };

/** Opens the database and fits it to the settings. A mistake in either is a `SetupError`. */
export async function openIntake({ settings, database, log = SILENT }: IntakeOptions): Promise<Intake> {
  const app = await App.open(readSettings(settings), database, log);
  return {
    load: (source, options = {}) =>
      withSource(source, options.name, async (files) =>
        withMessages(app.services, await app.load(files, requestOf(options))),
      ),
    ...readsOf(app),
    async *imports(query = {}) {
      const { services } = app;
      for await (const found of pagesOf(services, (page) => readImports(services, { ...query, ...page })))
        yield* found.map(publicImport);
    },
    async *messages(importId) {
      const { services } = app;
      const found = toImport(await requireRecord(services, importId));
      for await (const messages of pagesOf(services, (page) => readMessages(services, [found], page)[0]))
        yield* messages;
    },
    purge: (provider) => app.purges.purge(provider),
    revert: async (importId) => publicImport(await app.decisions.revert(importId)),
    approve: async (importId, { by = "library" } = {}) => publicImport(await app.decisions.approve(importId, by)),
    decline: async (importId, { by = "library" } = {}) => publicImport(await app.decisions.decline(importId, by)),
    saveMapping: (provider, mapping, { by = "library" } = {}) => saveMapping(app.services, provider, mapping, by),
    deleteMapping: (provider) => deleteMapping(app.services, provider),
    mapping: (provider) => readSavedMapping(app.services, provider),
    reload: (source) => app.reload(source === undefined ? undefined : () => readSettings(source)),
    ...feedMethods(app),
    handler: (options = {}) => mount(new Handler(app, options)),
    close: () => app.close(),
  };
}

function mount(handler: Handler): ReturnType<Intake["handler"]> {
  const { basePath } = handler;
  // Express takes the base off `url`, and keeps the whole in `originalUrl`.
  return (request: IncomingMessage & { originalUrl?: string }, response) => {
    const [path] = (request.originalUrl ?? request.url ?? "").split("?");
    // The web page's links are relative, so its address must end in a slash.
    if (basePath && path === basePath) response.writeHead(308, { location: `${basePath}/` }).end();
    else void handler.handle(request, response);
  };
}
