import { textOf } from "../messages/errors.js";
import { quoted } from "../messages/message.js";
import type { ImportOptions } from "../settings/import-options.js";
import { nameKey } from "../settings/names.js";
import { clean } from "./cell-parser.js";
import { type Draft, type Input, note } from "./draft.js";
import type { FilePlan } from "./file-plan.js";
import { inputOf, jsonOf } from "./input.js";
import type { Layout } from "./layout.js";
import { cellName } from "./mapping.js";

/** A transform may make up a new key for every record, so only so many are remembered. */
const MOST_KEYS = 1000;

/** Turns each record into an object, passes it through the layout's transform, and takes the columns from the result. */
export class Transformer {
  private readonly keys: string[];
  private readonly positions = new Map<string, number | undefined>();

  constructor(
    private readonly layout: Layout,
    { names, width = names.length }: FilePlan,
    private readonly options: ImportOptions,
  ) {
    // A transform is written against the layout's spelling, whichever way a header spells the same name.
    const spelled = (name: string) => layout.provider.columns?.find((own) => nameKey(own) === nameKey(name)) ?? name;
    this.keys = Array.from({ length: width }, (_, at) => spelled(names[at] || cellName(at)));
  }

  /** Returns a promise only if the transform does. */
  transform(record: Draft): Promise<void> | undefined {
    const trim = this.options.trim ?? true;
    const object = Object.fromEntries(this.keys.map((key, at) => [key, clean(record.cells[at] ?? "", trim)]));
    const fail = (error: unknown) =>
      note(record, "ERROR", "TRANSFORM_FAILED", `The transform failed: ${textOf(error).slice(0, 500)}`);
    try {
      const result = this.layout.transform ? this.layout.transform(object) : object;
      if (typeof (result as PromiseLike<unknown> | null | undefined)?.then === "function") {
        return Promise.resolve(result)
          .then((value) => this.take(record, value))
          .catch(fail);
      }
      this.take(record, result);
    } catch (error) {
      fail(error);
    }
    return undefined;
  }

  private take(record: Draft, result: unknown): void {
    if (result === undefined)
      throw new Error("it returned nothing. Return the object to store, or null to drop the record.");
    const objects = (Array.isArray(result) ? result : [result]).filter((one: unknown): one is object => {
      if (typeof one !== "object" || Array.isArray(one))
        throw new Error(`it returned ${quoted(String(one))}, which is no object.`);
      return one !== null && Object.keys(one).length > 0;
    });
    if (objects.length === 0) record.fate = "skipped";
    else
      record.inputs = objects.map((object) =>
        this.layout.schemaless ? [[jsonOf(object)]] : this.inputsOf(object, record),
      );
  }

  private inputsOf(object: object, record: Draft): Input[] {
    const [{ dataset }] = this.layout.types;
    const inputs: Input[] = dataset.columns.map(() => null);
    for (const [key, value] of Object.entries(object)) {
      const position = this.positions.has(key) ? this.positions.get(key) : this.meet(key, record);
      if (position === undefined) continue;
      const column = dataset.columns[position];
      if (inputs[position] === null || key === column.name) inputs[position] = inputOf(value, column.type);
    }
    return inputs;
  }

  private meet(key: string, record: Draft): number | undefined {
    const position = this.layout.types[0].dataset.positions.get(key);
    if (this.positions.size >= MOST_KEYS && position === undefined) return undefined;
    this.positions.set(key, position);
    if (position === undefined)
      note(record, "INFO", "DROPPED_COLUMNS", `The transform gives ${quoted(key)}, which is no column and is dropped.`);
    return position;
  }
}
