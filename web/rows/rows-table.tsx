import type { Dataset, Order, Profile, Row } from "../../src/client/browser.js";
import { alignment, Table, Value } from "../parts/table.js";
import { href } from "../route.js";
import { Chart } from "./chart.js";

interface Props {
  dataset: Dataset;
  rows: readonly Row[];
  profiles: Profile["columns"];
  order?: Order;
  busy: boolean;
  onSort: (order?: Order) => void;
}

export function RowsTable({ dataset: { columns }, rows, profiles, order, busy, onSort }: Props) {
  const head = columns.map(({ name, type }) => {
    const direction = order?.column === name ? order.direction : undefined;
    // Each click goes on: ascending, descending, file order.
    const next = direction === "DESC" ? undefined : ({ column: name, direction: direction ? "DESC" : "ASC" } as const);
    return (
      <th
        key={name}
        class={alignment(type)}
        aria-sort={direction ? (direction === "ASC" ? "ascending" : "descending") : undefined}
      >
        <button type="button" class="sort" onClick={() => onSort(next)}>
          {name}
        </button>
        <Chart profile={profiles.find((column) => column.name === name)} />
      </th>
    );
  });
  return (
    <Table label="Rows" head={[...head, "Source"]} busy={busy}>
      {rows.map(({ id, provider, importId, file, line, values }) => (
        <tr key={id}>
          {columns.map(({ name, type }) => (
            <td key={name} class={alignment(type)}>
              <Value value={(values as Record<string, unknown>)[name]} />
            </td>
          ))}
          <td>
            <a href={href(`imports/${importId}`)} title={`Import ${importId}: ${file}`}>
              {provider}, line {line}
            </a>
          </td>
        </tr>
      ))}
    </Table>
  );
}
