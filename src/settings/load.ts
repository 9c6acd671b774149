import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { codeOf, SetupError, textOf } from "../messages/errors.js";
import { buildDatasets } from "./build-datasets.js";
import { buildProviders } from "./build-providers.js";
import { explain } from "./explain.js";
import { type RawSettings, settingsSchema } from "./schema.js";
import type { Settings } from "./settings.js";
import { SettingsSource } from "./source.js";
import { buildWebhooks } from "./webhooks.js";

/** Reads and checks a settings file. A mistake throws a `SetupError` with its file, line and key. */
export function loadSettings(file: string): Settings {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw new SetupError(
      `${file}: The settings cannot be read: ${codeOf(error) === "ENOENT" ? "there is no such file" : textOf(error)}.`,
    );
  }
  const encoding =
    bytes[0] === 0xff || bytes[1] === 0 ? "utf-16le" : bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : "utf-8";
  const text = new TextDecoder(encoding).decode(bytes);
  const bad = text.split("\n").findIndex((line) => line.includes("\uFFFD"));
  if (bad >= 0) throw new SetupError(`${file}:${bad + 1}: This line is not UTF-8. Save the file as UTF-8.`);
  return Object.freeze({ ...parseSettings(text, file), file: resolve(file) });
}

/** Checks settings that are given as YAML text. Paths in them are relative to `file`. */
export function parseSettings(text: string, file = "settings.yaml"): Settings {
  const source = new SettingsSource(text, file);
  const result = settingsSchema.safeParse(source.content(), { reportInput: true, jitless: true });
  if (!result.success) throw source.error(...explain(result.error.issues, settingsSchema));
  const raw = result.data;
  const datasets = buildDatasets(raw, source);
  if (raw.auth) checkAuth(raw.auth, source);
  const { database, importRoot, jobs } = raw;
  return Object.freeze({
    ...raw,
    datasets,
    providers: buildProviders(raw, datasets, source),
    webhooks: buildWebhooks(raw.webhooks, source),
    database: database && (isPath(database) ? source.resolve(database) : database),
    importRoot: importRoot && source.resolve(importRoot),
    jobs: { ...jobs, spoolDir: jobs.spoolDir && source.resolve(jobs.spoolDir) },
  });
}

/** Whether a database's location is that of an SQLite file. */
export const isPath = (database: string): boolean => !/^:memory:$|^\w+:\/\//.test(database);

function checkAuth({ tokens, jwt }: NonNullable<RawSettings["auth"]>, source: SettingsSource): void {
  if (tokens.length === 0 && !jwt) source.fail(["auth"], "Give `tokens` or `jwt`, or nobody could sign in.");
  tokens.forEach(({ sha256, provider, role }, at) => {
    const path = ["auth", "tokens", at];
    if ((provider === undefined) === (role === undefined)) source.fail(path, "Give either a `provider` or a `role`.");
    if (tokens.findIndex((other) => other.sha256.toLowerCase() === sha256.toLowerCase()) < at) {
      source.fail(path, "This token is listed twice.");
    }
  });
  if (!jwt) return;
  if ((jwt.secret === undefined) === (jwt.jwks === undefined))
    source.fail(["auth", "jwt"], "Give either a `secret` or `jwks`.");
  if (jwt.secret !== undefined && jwt.secret.length < 32)
    source.fail(["auth", "jwt", "secret"], "Use at least 32 characters.");
}
