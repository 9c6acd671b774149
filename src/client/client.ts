import * as api from "../generated/client.js";
import { isFinished } from "../messages/statuses.js";
import { attach, type Source } from "./attachment.js";
import { Endpoint } from "./endpoint.js";
import { ClientError, networkError } from "./error.js";
import { paginate } from "./pages.js";
import type { CallOptions } from "./transport.js";

export type Import = api.ImportFragment;
export type ListedImport = api.ListedImportFragment;
export type Message = api.MessageFragment;
export type Row = api.RowFragment;
export type Preview = api.PreviewCsvMutation["previewCsv"];
export type Profile = api.ProfileQuery["profile"];
export type Change = api.ChangeFragment;
export type Aggregate = api.AggregateQuery["aggregate"];
export type Version = api.KeyHistoryQuery["keyHistory"][number];
export type Provider = api.ProvidersQuery["providers"][number];
export type Feed = api.FeedsQuery["providers"][number];
export type WebhookDelivery = api.WebhookDeliveryFragment;
export type Dataset = api.DatasetsQuery["datasets"][number];
export type Viewer = api.ViewerQuery["viewer"];

export interface UploadRequest extends CallOptions, Omit<api.UploadCsvMutationVariables, "file"> {
  /** The file's own name by default. */
  readonly name?: string;
}

export interface PreviewRequest extends UploadRequest {
  /** Whether this is only the start of the file. */
  readonly partial?: boolean;
}

/** The changes of one import, or with no `id`, the feed of all changes. */
type ChangesAsked = string | api.ChangesQueryVariables | api.ChangeFeedQueryVariables;

/** An import's id, or anything that has it, such as the import itself. */
export type ImportId = string | { readonly id: string | number };

const idOf = (given: ImportId): string => String(typeof given === "object" ? given.id : given);

/** A list's variables, given whole or as just the import's id. */
const withId = <Variables extends object>(given: string | Variables) =>
  typeof given === "object" ? given : { id: given };

/** The waits before `follow` connects again. They outlast a server's restart. */
const RETRY_MS = [100, 500, 1000, 2000, 4000, 8000];
const POLL_MS = 500;

/** Whether an import has stopped changing by itself. A `HELD` one has, since it waits for a person. */
export const hasEnded = ({ status }: { status: api.ImportStatus }): boolean => isFinished(status);

/** The whole API, with one method for each field. */
export class Client extends Endpoint {
  async uploadCsv(source: Source, { name, provider, options, ...call }: UploadRequest = {}): Promise<Import> {
    return (await this.request(api.UploadCsvDocument, { file: attach(source, name), provider, options }, call))
      .uploadCsv;
  }

  async previewCsv(source: Source, { name, provider, options, partial, ...call }: PreviewRequest = {}) {
    const variables = { file: attach(source, name), provider, options, partial };
    return (await this.request(api.PreviewCsvDocument, variables, call)).previewCsv;
  }

  async importFiles(variables: api.ImportFilesMutationVariables, call?: CallOptions): Promise<Import> {
    return (await this.request(api.ImportFilesDocument, variables, call)).importFiles;
  }

  /** Publishes a `HELD` import. Only an admin may. */
  async approveImport(id: ImportId, call?: CallOptions): Promise<Import> {
    return (await this.request(api.ApproveImportDocument, { id: idOf(id) }, call)).approveImport;
  }

  /** Stops an import that is queued or running, or declines one that is held. */
  async cancelImport(id: ImportId, call?: CallOptions): Promise<Import> {
    return (await this.request(api.CancelImportDocument, { id: idOf(id) }, call)).cancelImport;
  }

  async revertImport(id: ImportId, call?: CallOptions): Promise<Import> {
    return (await this.request(api.RevertImportDocument, { id: idOf(id) }, call)).revertImport;
  }

  /** Erases a provider for good. `confirm` must repeat its name. */
  async purgeProvider(provider: string, confirm: string, call?: CallOptions) {
    return (await this.request(api.PurgeProviderDocument, { provider, confirm }, call)).purgeProvider;
  }

  async import(id: ImportId, call?: CallOptions): Promise<Import | null> {
    return (await this.request(api.ImportDocument, { id: idOf(id) }, call)).import;
  }

  /** Yields an import now and at each change. The last is its end. A lost connection is made again. */
  async *follow(id: ImportId, call?: CallOptions): AsyncGenerator<Import> {
    for (let failures = 0; ; failures++) {
      try {
        for await (const { importProgress } of this.subscribe(api.ImportProgressDocument, { id: idOf(id) }, call)) {
          failures = 0;
          yield importProgress;
          if (hasEnded(importProgress)) return;
        }
        throw networkError(this.url);
      } catch (error) {
        if (!mayPass(error) || failures === RETRY_MS.length) throw error;
      }
      await pause(RETRY_MS[failures], call?.signal);
    }
  }

  /** Resolves to an import once it has ended. */
  async waitFor(id: ImportId, call?: CallOptions): Promise<Import> {
    for await (const latest of this.follow(id, call)) if (hasEnded(latest)) return latest;
    throw networkError(this.url);
  }

  async imports(variables: api.ImportsQueryVariables = {}, call?: CallOptions) {
    return (await this.request(api.ImportsDocument, variables, call)).imports;
  }

  async messages(asked: string | api.MessagesQueryVariables, call?: CallOptions) {
    const variables = withId(asked);
    return found(variables.id, await this.request(api.MessagesDocument, variables, call)).messages;
  }

  async changes(asked: ChangesAsked = {}, call?: CallOptions) {
    const variables = withId(asked);
    if (!("id" in variables)) return (await this.request(api.ChangeFeedDocument, variables, call)).changes;
    return found(variables.id, await this.request(api.ChangesDocument, variables, call)).changes;
  }

  async rows(variables: api.RowsQueryVariables = {}, call?: CallOptions) {
    return (await this.request(api.RowsDocument, variables, call)).rows;
  }

  allImports(variables: api.ImportsQueryVariables = {}, call?: CallOptions): AsyncGenerator<ListedImport> {
    return paginate((after) => this.imports({ ...variables, after }, call), variables.after);
  }

  allMessages(asked: string | api.MessagesQueryVariables, call?: CallOptions): AsyncGenerator<Message> {
    const variables: api.MessagesQueryVariables = withId(asked);
    return paginate((after) => this.messages({ ...variables, after }, call), variables.after);
  }

  allChanges(asked: ChangesAsked = {}, call?: CallOptions): AsyncGenerator<Change> {
    const variables: Exclude<ChangesAsked, string> = withId(asked);
    return paginate((after) => this.changes({ ...variables, after }, call), variables.after);
  }

  allRows(variables: api.RowsQueryVariables = {}, call?: CallOptions): AsyncGenerator<Row> {
    return paginate((after) => this.rows({ ...variables, after }, call), variables.after);
  }

  /** Yields the feed's changes, and then each new one, until the signal fires. A lost connection is made again. */
  async *followChanges(variables: api.ChangeFeedQueryVariables = {}, call?: CallOptions): AsyncGenerator<Change> {
    for (let { after } = variables, failures = 0; ; ) {
      const page = await this.changes({ ...variables, after }, call).catch((error: unknown) => {
        if (!mayPass(error) || failures === RETRY_MS.length) throw error;
      });
      failures = page ? 0 : failures + 1;
      yield* page?.nodes ?? [];
      after = page?.pageInfo.endCursor ?? after;
      if (!page?.pageInfo.hasNextPage) await pause(RETRY_MS[failures - 1] ?? POLL_MS, call?.signal);
    }
  }

  async aggregate(variables: api.AggregateQueryVariables = {}, call?: CallOptions): Promise<Aggregate> {
    return (await this.request(api.AggregateDocument, variables, call)).aggregate;
  }

  async rowByKey(variables: api.RowByKeyQueryVariables, call?: CallOptions): Promise<Row | null> {
    return (await this.request(api.RowByKeyDocument, variables, call)).rowByKey;
  }

  async keyHistory(variables: api.KeyHistoryQueryVariables, call?: CallOptions): Promise<Version[]> {
    return (await this.request(api.KeyHistoryDocument, variables, call)).keyHistory;
  }

  async profile(variables: api.ProfileQueryVariables = {}, call?: CallOptions): Promise<Profile> {
    return (await this.request(api.ProfileDocument, variables, call)).profile;
  }

  /** This and the next two give a whole address that needs no token. With tokens it lasts five minutes. */
  async exportUrl(variables: api.ExportUrlQueryVariables = {}, call?: CallOptions): Promise<string> {
    return new URL((await this.request(api.ExportUrlDocument, variables, call)).exportUrl, this.url).href;
  }

  async rejectedUrl(id: ImportId, call?: CallOptions): Promise<string | null> {
    const { rejectedUrl } = found(idOf(id), await this.request(api.RejectedUrlDocument, { id: idOf(id) }, call));
    return rejectedUrl && new URL(rejectedUrl, this.url).href;
  }

  /** Takes the `id` of one of `providers`. */
  async templateUrl(provider: string, call?: CallOptions): Promise<string> {
    const own = (await this.providers(call)).find(({ id }) => id === provider);
    if (!own) throw new ClientError("NOT_FOUND", `There is no provider with the id "${provider}".`);
    return new URL(own.templateUrl, this.url).href;
  }

  async providers(call?: CallOptions): Promise<Provider[]> {
    return (await this.request(api.ProvidersDocument, {}, call)).providers;
  }

  /** Stores a mapping for all of a provider's later files, in place of the one that was saved before. */
  async saveMapping(
    provider: string | undefined,
    mapping: readonly api.MappingInput[],
    call?: CallOptions,
  ): Promise<Provider> {
    return (await this.request(api.SaveMappingDocument, { provider, mapping: [...mapping] }, call)).saveMapping;
  }

  async deleteMapping(provider: string | undefined, call?: CallOptions): Promise<Provider> {
    return (await this.request(api.DeleteMappingDocument, { provider }, call)).deleteMapping;
  }

  /** The providers, each with how its deliveries stand. */
  async feeds(call?: CallOptions): Promise<Feed[]> {
    return (await this.request(api.FeedsDocument, {}, call)).providers;
  }

  async webhookDeliveries(variables: api.WebhookDeliveriesQueryVariables = {}, call?: CallOptions) {
    return (await this.request(api.WebhookDeliveriesDocument, variables, call)).webhookDeliveries;
  }

  async resendWebhook(id: string, call?: CallOptions): Promise<WebhookDelivery> {
    return (await this.request(api.ResendWebhookDocument, { id }, call)).resendWebhook;
  }

  /** Has the server read its settings file again. Only an admin may. */
  async reloadSettings(call?: CallOptions): Promise<void> {
    await this.request(api.ReloadSettingsDocument, {}, call);
  }

  async datasets(call?: CallOptions): Promise<Dataset[]> {
    return (await this.request(api.DatasetsDocument, {}, call)).datasets;
  }

  async viewer(call?: CallOptions): Promise<Viewer> {
    return (await this.request(api.ViewerDocument, {}, call)).viewer;
  }
}

function found<Fields>(id: string, data: { import: Fields | null }): Fields {
  if (!data.import) throw new ClientError("NOT_FOUND", `There is no import "${id}".`);
  return data.import;
}

/** A proxy answers 502 or 504 while the server behind it restarts. */
const mayPass = (error: unknown): boolean =>
  error instanceof ClientError && (["NETWORK_ERROR", "UNAVAILABLE"].includes(error.code) || (error.status ?? 0) > 501);

/** An abort only cuts it short, since the next request then throws. */
function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = () => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", end);
      resolve();
    };
    const timer = setTimeout(end, milliseconds);
    signal?.addEventListener("abort", end);
  });
}
