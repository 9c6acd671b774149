import type { Dataset, Preview } from "../../src/client/browser.js";
import { alignment, Table, Value } from "../parts/table.js";
import type { FileColumn, Mapping } from "./mapping.js";
import { PreviewRow } from "./preview-rows.js";

interface Props {
  dataset: Dataset;
  preview: Preview;
  columns: readonly FileColumn[];
  onChoose: (choices: Mapping) => void;
}

/** The file's columns in its own order, each under the choice of where it goes. A stored cell shows as it was read. */
export function MappingTable({ dataset, preview, columns, onChoose }: Props) {
  const rows = new Map(preview.rows.map((row) => [row.line, row]));
  const valuesAt = (line: number) => (rows.get(line)?.values ?? {}) as Record<string, unknown>;
  const computed = dataset.columns.filter(
    ({ name }) =>
      !columns.some(({ column }) => column === name) &&
      preview.rows.some(({ line }) => (valuesAt(line)[name] ?? null) !== null),
  );
  const head = [
    ...columns.map((own) => <Choice key={own.source} of={own} dataset={dataset} onChoose={onChoose} />),
    ...computed.map(({ name, type }) => (
      <th key={`computed ${name}`} class={alignment(type)}>
        {name}
        <small>Filled in for you</small>
      </th>
    )),
  ];
  return (
    <Table label={`First rows of ${dataset.name}`} class="mapping" head={["Line", ...head]}>
      {preview.records.map(({ line, cells }) => {
        const values = valuesAt(line);
        const problems = rows.get(line)?.problems ?? [];
        return (
          <PreviewRow key={line} line={line} problems={problems} width={head.length}>
            {[...columns.map(({ column }) => column), ...computed.map(({ name }) => name)].map((name, at) => {
              const isRead = name !== null && name in values;
              const isFlaw = name !== null && problems.some(({ column }) => column === name);
              return (
                <td key={at} class={isFlaw ? "flaw" : isRead ? "" : "muted"}>
                  <Value value={isRead ? values[name] : (at < columns.length && cells[at]) || null} />
                </td>
              );
            })}
          </PreviewRow>
        );
      })}
    </Table>
  );
}

function Choice({ of, dataset, onChoose }: { of: FileColumn } & Pick<Props, "dataset" | "onChoose">) {
  const { source, label, column, state, suggestion } = of;
  // A column may have any name, so the options go by number.
  const value = column === null ? state : String(dataset.columns.findIndex(({ name }) => name === column));
  return (
    <th class={state}>
      <span class="source">
        {label}
        {state === "dropped" && <span class="muted"> · not stored</span>}
      </span>
      <select
        aria-label={`Where ${label} goes`}
        value={value}
        onChange={({ currentTarget }) =>
          onChoose([{ source, column: dataset.columns[Number(currentTarget.value)]?.name ?? null }])
        }
      >
        {state === "open" && <option value="open">Choose…</option>}
        {state === "computed" && <option value="computed">Used in a formula</option>}
        <option value="dropped">Do not store</option>
        {dataset.columns.map(({ name, required }, at) => (
          <option key={name} value={String(at)}>
            {name}
            {name === suggestion?.column ? " (suggested)" : required && name !== column ? " (required)" : ""}
          </option>
        ))}
      </select>
      {suggestion && (
        <small class="suggestion">
          <button
            type="button"
            class="link"
            aria-label={`Use ${suggestion.column} for ${label}`}
            onClick={({ currentTarget }) => {
              // The button is about to go, and the keyboard would lose its place.
              currentTarget.closest("th")?.querySelector("select")?.focus();
              onChoose([{ source, column: suggestion.column }]);
            }}
          >
            Use {suggestion.column}
          </button>
          {suggestion.reason}
        </small>
      )}
    </th>
  );
}
