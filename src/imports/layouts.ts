import { pathToFileURL } from "node:url";
import { compileTypes, type Layout, type Transform } from "../rows/layout.js";
import { DEFAULT_PROVIDER, type Located, type Provider, providerFor, type Settings } from "../settings/settings.js";
import { SetupError, textOf } from "../support/errors.js";

/** Loads a module of the operator's. Its path comes from the settings or the command line, never from a request. */
export async function loadTransform({ text: path, place }: Located): Promise<Transform> {
  let loaded: { default?: unknown };
  try {
    loaded = await import(pathToFileURL(path).href);
  } catch (error) {
    const hint = /module is not defined|require is not defined/.test(textOf(error))
      ? " Name it .cjs, or use `export default`."
      : "";
    throw new SetupError(`${place}: ${path} cannot be loaded: ${textOf(error).split(/\n| imported from/)[0]}.${hint}`);
  }
  // CommonJS that was compiled from a module has its default export one level down.
  const exported =
    typeof loaded.default === "object" ? (loaded.default as { default?: unknown } | null)?.default : loaded.default;
  if (typeof exported !== "function")
    throw new SetupError(`${place}: ${path} must export a function, as \`module.exports\` or by default.`);
  return exported as Transform;
}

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
