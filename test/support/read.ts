import { Layouts } from "../../src/imports/layouts.js";
import { loadWithoutDatabase } from "../../src/imports/without-database.js";
import { planImport } from "../../src/pipeline/import-plan.js";
import { checkOptions } from "../../src/settings/import-options.js";
import { parseSettings } from "../../src/settings/load.js";

/** Cuts bytes into chunks of these sizes, over and over. */
export function* chunked(bytes: Buffer, sizes: number[]) {
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const size = sizes[turn % sizes.length];
    yield bytes.subarray(at, at + size);
    at += size;
  }
}

/** Reads files through the whole pipeline, for one dataset with these columns, with no database. */
export const reader = (columns: unknown[], provider: object = {}, rest: object = {}) =>
  readerOf(
    parseSettings(JSON.stringify({ datasets: { things: { columns } }, providers: { default: provider }, ...rest })),
  );

export async function readerOf(settings: ReturnType<typeof parseSettings>) {
  const layout = (await Layouts.build(settings)).for();
  return async (file: string | Buffer, options: object = {}, sizes = [65_536]) => {
    const rows: unknown[][] = [];
    const target = {
      modes: ["APPEND"],
      async write(documents) {
        for (const { body } of documents) rows.push(Object.values(body));
        return [];
      },
    };
    const plan = planImport(layout, checkOptions(options), [
      { name: "file.csv", open: () => chunked(Buffer.from(file), sizes) },
    ]);
    const outcome = await loadWithoutDatabase(plan, settings.limits, { target });
    const said = outcome.messages.map(({ code, line }) => (line ? `${code} ${line}` : code));
    return { ...outcome, ...outcome.files[0], rows, said };
  };
}
