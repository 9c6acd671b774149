import type { SourceFile } from "../files/source-file.js";
import type { ImportMode } from "../generated/schema.js";
import { badInput } from "../messages/errors.js";
import { resolveFormats } from "../settings/formats.js";
import type { ImportOptions } from "../settings/import-options.js";
import type { Mapping } from "../settings/mapping.js";
import { isWholeStock, needsKey } from "../settings/modes.js";
import { type Dataset, datasetsOf } from "../settings/settings.js";
import type { Layout } from "./layout.js";
import { checkMapping } from "./mapping.js";

/** What to load, and how. */
export interface ImportPlan {
  readonly layout: Layout;
  /** The import's own options, over the provider's. */
  readonly options: ImportOptions;
  /** The mapping that was saved for the provider, which the option and the settings beat. */
  savedMapping?: Mapping;
  /** A file of corrected records changes this once it is recognised. */
  mode: ImportMode;
  files: readonly SourceFile[];
  /** Set if it loads this dataset's reference rows. */
  readonly populates?: Dataset;
}

export function planImport(layout: Layout, given: ImportOptions, files: readonly SourceFile[]): ImportPlan {
  const options = { ...layout.provider.options, ...given };
  if (options.mapping) options.mapping = checkMapping(options.mapping, layout);
  if (given.formats) {
    const own = resolveFormats(given.formats, datasetsOf(layout.provider), (column, text) => {
      throw badInput(`Option formats.${column}: ${text}`);
    });
    options.formats = { ...layout.provider.options.formats, ...own };
  }
  const mode = options.mode ?? "APPEND";
  const keyless = layout.types.find(
    ({ dataset, actions }) => dataset.key.length === 0 && (!actions || mode === "SYNC"),
  );
  if (keyless && !layout.schemaless && needsKey(mode)) {
    throw badInput(
      `The mode ${mode} needs a key, and the dataset ${keyless.dataset.name} has none. Give it a \`key\` in the settings, or use APPEND or REPLACE.`,
    );
  }
  if (layout.provider.target && isWholeStock(mode)) {
    throw badInput("This provider's rows go to a target, which cannot swap its documents in one step. Use UPSERT.");
  }
  return { layout, options, mode, files };
}

export const isKeyed = ({ layout }: ImportPlan): boolean =>
  datasetsOf(layout.provider).some(({ key }) => key.length > 0);
