import { isUnreadable } from "../formats/record.js";
import { isProblem, type Parsed, type Parser, type Value } from "../values/value.js";
import type { Draft } from "./draft.js";
import type { Layout } from "./layout.js";

/** Reads the keys of rejected records, which say whose live rows those are. */
export class RejectedKeys {
  constructor(
    private readonly layout: Layout,
    private readonly positions: readonly number[],
    /** For each record type, the parsers of cells and of typed values. */
    private readonly parsers: readonly { readonly cells: Parser[]; readonly typed: Parser[] }[],
  ) {}

  /** The key of each of its rows, unless one cannot be read. Cells that may have shifted are not trusted. */
  of(record: Draft): Value[][] | undefined {
    const { type = 0, inputs, cells, notes = [] } = record;
    const { dataset, values: computed } = this.layout.types[type];
    const isShifted = notes.some(
      ({ code, severity }) => severity === "ERROR" && (code === "BAD_QUOTE" || code === "TOO_MANY_CELLS"),
    );
    if (dataset.key.length === 0 || isShifted) return undefined;
    const fromCell = (position: number) => {
      const at = computed.has(position) ? undefined : this.positions[position];
      return at === undefined ? undefined : (cells[at] ?? "");
    };
    const keys = (inputs ?? [undefined]).map((row) =>
      dataset.key.map((position) => {
        const input = row ? (row[position] ?? "") : fromCell(position);
        if (Array.isArray(input)) return orNull(this.parsers[type].typed[position](input[0]));
        return input === undefined || isUnreadable(input) ? null : orNull(this.parsers[type].cells[position](input));
      }),
    );
    return keys.some((key) => key.includes(null)) ? undefined : keys;
  }
}

const orNull = (parsed: Parsed): Value =>
  isProblem(parsed) ? (parsed.kind === "warning" ? parsed.value : null) : parsed;
