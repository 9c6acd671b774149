import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import { SetupError, textOf } from "../messages/errors.js";
import { compileTypes, type Layout, type Transform } from "../pipeline/layout.js";
import { DEFAULT_PROVIDER, type Located, type Provider, providerFor, type Settings } from "../settings/settings.js";

/** Loads a module of either kind. As with `require`, the path may leave out `.js`. */
async function loadModule(path: string): Promise<{ default?: unknown }> {
  const require = createRequire(path);
  const file = require.resolve(path);
  try {
    return await import(pathToFileURL(file).href);
  } catch (error) {
    // Under a package.json with `"type": "module"`, Node.js runs a CommonJS file as an ES module. The error has no code.
    const isCommonJs = error instanceof ReferenceError && /^(module|exports|require) is not/.test(error.message);
    if (!isCommonJs) throw error;
    const module = { exports: {} };
    const scope = { module, exports: module.exports, require, __filename: file, __dirname: dirname(file) };
    compileFunction(readFileSync(file, "utf8"), Object.keys(scope), { filename: file })(...Object.values(scope));
    return { default: module.exports };
  }
}

/** Loads a module of the operator's. Its path comes from the settings or the command line, never from a request. */
export async function loadTransform({ text: path, place }: Located): Promise<Transform> {
  let loaded: { default?: unknown };
  try {
    loaded = await loadModule(path);
  } catch (error) {
    const cause = textOf(error).split(/\n| imported from/)[0];
    throw new SetupError(`${place}: ${path} cannot be loaded: ${cause}.`);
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
