import type { Dataset, Preview } from "../../src/client/browser.js";
import { alignment, Table, Value } from "../parts/table.js";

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
      {rows.map(({ line, values, problems }) => [
        <tr key="cells" class={problems.length > 0 ? "rejected" : ""}>
          <td class="muted">{line}</td>
          {columns.map(({ name, type }) => (
            <td key={name} class={`${alignment(type)} ${problems.some(({ column }) => column === name) ? "flaw" : ""}`}>
              <Value value={values[name]} />
            </td>
          ))}
        </tr>,
        problems.length > 0 && (
          <tr key="reason" class="reason">
            <td colSpan={columns.length + 1}>Would be rejected. {problems.map(({ text }) => text).join(" ")}</td>
          </tr>
        ),
      ])}
    </Table>
  );
}
