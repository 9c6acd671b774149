import { SetupError } from "../messages/errors.js";
import { compileTypes, type Layout, type Transform } from "../pipeline/layout.js";
import { DEFAULT_PROVIDER, type Provider, providerFor, type Settings } from "../settings/settings.js";
import { loadTransform } from "./load-transform.js";

export async function buildLayout(provider: Provider): Promise<Layout> {
  return {
    provider,
    types: await compileTypes(provider.types),
    transform: provider.transform && (await loadTransform(provider.transform)),
  };
}

/** Every provider's layout. They are built at the start, so that a mistake in one stops it. */
export class Layouts {
  private constructor(
    private readonly settings: Settings,
    private readonly built: ReadonlyMap<string, Layout>,
  ) {}

  static async build(settings: Settings): Promise<Layouts> {
    const built = new Map<string, Layout>();
    for (const [key, provider] of settings.providers) built.set(key, await buildLayout(provider));
    return new Layouts(settings, built);
  }

  /** `transform` takes the place of the provider's own. */
  for(name?: string | null, transform?: Transform): Layout {
    const provider = providerFor(this.settings, name);
    const layout = this.built.get(provider.configured ? provider.key : DEFAULT_PROVIDER) as Layout;
    if (transform && (provider.mixed || layout.types[0].values.size > 0)) {
      throw new SetupError(
        `The provider ${provider.id} has \`records\` or \`values\`, which cannot go with a transform.`,
      );
    }
    return { ...layout, provider, transform: transform ?? layout.transform };
  }
}
