import type { ComponentChildren } from "preact";
import type { Dataset, Message, Preview } from "../../src/client/browser.js";
import { alignment, Table, Value } from "../parts/table.js";
import { plainWords } from "../plain-words.js";

/** One dataset's first rows as they would be stored, with the cells that would get a record rejected. */
export function PreviewRows({ dataset, preview }: { dataset: Dataset; preview: Preview }) {
  const rows = preview.rows
    .filter((row) => row.dataset === dataset.name)
    .map((row) => ({ ...row, values: row.values as Record<string, unknown> }));
  if (rows.length === 0) return null;
  const columns = dataset.columns.filter(
    ({ name }) =>
      preview.file.mapping.some(({ column }) => column === name) ||
      rows.some(({ values }) => (values[name] ?? null) !== null),
  );
  const head = columns.map(({ name, type }) => (
    <th key={name} class={alignment(type)}>
      {name}
      <small>{type.toLowerCase()}</small>
    </th>
  ));
  return (
    <Table label={`First rows of ${dataset.name}`} head={["Line", ...head]}>
      {rows.map(({ line, values, problems }, at) => (
        <PreviewRow key={at} line={line} problems={problems} width={columns.length}>
          {columns.map(({ name, type }) => (
            <td key={name} class={`${alignment(type)} ${problems.some(({ column }) => column === name) ? "flaw" : ""}`}>
              <Value value={values[name]} />
            </td>
          ))}
        </PreviewRow>
      ))}
    </Table>
  );
}

interface RowProps {
  line: number;
  problems: readonly Message[];
  /** How many cells `children` has. */
  width: number;
  children: ComponentChildren;
}

export function PreviewRow({ line, problems, width, children }: RowProps) {
  return (
    <>
      <tr class={problems.length > 0 ? "rejected" : ""}>
        <td class="muted">{line}</td>
        {children}
      </tr>
      {problems.length > 0 && (
        <tr class="reason">
          <td colSpan={width + 1}>
            <p>Would be rejected. {problems.map(({ text }) => plainWords(text)).join(" ")}</p>
          </td>
        </tr>
      )}
    </>
  );
}
