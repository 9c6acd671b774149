import { listSenders } from "../db/imports/providers.js";
import type { ImportMode } from "../generated/schema.js";
import type { Services } from "../imports/services.js";
import { Expected } from "../pipeline/layout.js";
import { datasetsOf, layoutSource, providerKey } from "../settings/settings.js";

export interface ProviderInfo {
  readonly id: string;
  readonly name: string;
  readonly configured: boolean;
  readonly datasets: string[];
  readonly columns: readonly string[];
  readonly mode: ImportMode;
}

export function describeProvider({ settings, layouts }: Services, id: string): ProviderInfo {
  const key = providerKey(id);
  const source = layoutSource(settings, key);
  const own = source?.key === key ? source : undefined;
  return {
    id: own?.id ?? id,
    name: own?.name ?? id,
    configured: own !== undefined,
    datasets: source ? datasetsOf(source).map(({ name }) => name) : [],
    columns: source ? new Expected(layouts.for(source.id), {}).names : [],
    mode: source?.options.mode ?? "APPEND",
  };
}

/** The providers in the settings, then any others that have sent a file. */
export async function readProviders(services: Services): Promise<ProviderInfo[]> {
  const { settings, store } = services;
  const others = (await listSenders(store.engine.read)).filter(({ key }) => !settings.providers.has(key));
  const ids = [...[...settings.providers.values()].map(({ id }) => id), ...others.map(({ name }) => name)];
  return ids.map((id) => describeProvider(services, id));
}
