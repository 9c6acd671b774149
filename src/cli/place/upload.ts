import type { Client, SendProgress } from "../../client/index.js";
import type { SourceFile } from "../../files/source-file.js";
import type { ImportMode } from "../../generated/schema.js";
import type { ImportResult } from "../../library/types.js";
import { badInput } from "../../messages/errors.js";
import type { ImportOptions } from "../../settings/import-options.js";
import { isWholeStock } from "../../settings/modes.js";
import { DEFAULT_PROVIDER, providerKey } from "../../settings/settings.js";
import { exitCodeOf, stopSignal, worstExitCode } from "../exit.js";
import { print, warn } from "../output/print.js";
import { type ShowProgress, withProgress } from "../output/progress-bar.js";
import { finishLoad } from "../output/summary.js";
import type { PlaceFlags } from "./place.js";
import { connect, withFirstMessages } from "./remote.js";

export interface UploadFlags extends PlaceFlags {
  readonly provider?: string;
  readonly json?: boolean;
}

const TICK_MS = 250;

/** Sends files through a running server, which takes each as an import of its own. */
export async function uploadFiles(
  url: string,
  files: readonly SourceFile[],
  options: ImportOptions,
  flags: UploadFlags,
): Promise<void> {
  const { token, provider, json } = flags;
  const client = connect(url, token);
  if (files.length > 1 && isWholeStock(options.mode ?? (await usualMode(client, provider)) ?? "APPEND"))
    throw badInput("A server takes each file as its own import, so each would replace the one before. Send one file.");
  const signal = stopSignal();
  const codes: number[] = [];
  for (const file of files) {
    const result = await withProgress(true, (show) => upload(client, file, { provider, options, signal }, show)).catch(
      (error: unknown) => {
        if (signal.aborted)
          warn("The upload was broken off. Unless it had already landed, the server keeps none of it.");
        throw error;
      },
    );
    if (files.length > 1 && !json) print([`${file.name}:`]);
    finishLoad(result, flags);
    codes.push(exitCodeOf(result));
  }
  process.exitCode = worstExitCode(codes);
}

async function usualMode(client: Client, provider: string | undefined): Promise<ImportMode | undefined> {
  const [viewer, providers] = await Promise.all([client.viewer(), client.providers()]);
  const find = (name?: string | null) => providers.find(({ id }) => providerKey(id) === providerKey(name));
  return (find(provider ?? viewer.provider) ?? find(DEFAULT_PROVIDER))?.mode;
}

async function upload(
  client: Client,
  file: SourceFile,
  request: { provider?: string; options: ImportOptions; signal: AbortSignal },
  show: ShowProgress | undefined,
): Promise<ImportResult> {
  async function* bytes() {
    yield* file.open();
  }
  let shownAt = performance.now();
  const onProgress = ({ sentBytes }: SendProgress) => {
    if (performance.now() - shownAt < TICK_MS) return;
    shownAt = performance.now();
    show?.({ processedBytes: sentBytes, totalBytes: file.size });
  };
  const name = file.name.split(/[\\/]/).at(-1);
  const ended = await client.uploadCsv(bytes(), { ...request, name, onProgress });
  return withFirstMessages(client, ended, request.signal);
}
