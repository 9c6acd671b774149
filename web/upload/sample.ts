import type { ColumnType, Dataset, Provider } from "../../src/client/browser.js";
import type { Session } from "../session.js";

const ROWS = [1, 2, 3, 4, 5, 6, 7, 8];
const MOST_TRIES = 5;

type Maker = (row: number, name: string) => string | number;

/** Values to try for each type, in order. After the last, a column is left empty. */
const MAKERS: Record<ColumnType, Maker[]> = {
  TEXT: [(row, name) => `${name} ${row}`, (row) => `A${row}`, (row) => 10_000 + row],
  INTEGER: [(row) => 2015 + row, (row) => row, (row) => 100 + row],
  DECIMAL: [(row) => (row * 1249.5).toFixed(2), (row) => row, (row) => row / 10],
  BOOLEAN: [(row) => String(row % 2 === 0)],
  DATE: [(row) => `2024-03-${12 + row}`],
  DATETIME: [(row) => `2024-03-${12 + row}T09:30:00Z`],
  JSON: [(row) => `{"sample":${row}}`],
};

function makersFor(column: Dataset["columns"][number] | undefined): Maker[] {
  const { oneOf, min, max, type = "TEXT" } = column ?? {};
  if (oneOf) return [(row) => String(oneOf[row % oneOf.length])];
  return [...MAKERS[type], ...[min, max].flatMap((bound) => (bound == null ? [] : () => String(bound)))];
}

/** Makes a file in a provider's layout. Previews find the values that pass its rules and its spelling. */
export async function sampleFile({ client, datasets }: Session, provider: Provider): Promise<File> {
  const known = datasets.filter(({ name }) => provider.datasets.includes(name)).flatMap(({ columns }) => columns);
  const columns = provider.columns.map((source) => ({ source, name: source, tries: 0 }));
  const layout = { delimiter: ",", hasHeader: true };
  const write = () => {
    const cellOf = ({ name, tries }: (typeof columns)[number], row: number) =>
      String(makersFor(known.find((column) => column.name === name))[tries]?.(row, name) ?? "");
    const records = ROWS.map((row) => columns.map((column) => cellOf(column, row)));
    const quote = (cell: string) => (/[^\w .:-]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
    const lines = [...(layout.hasHeader ? [provider.columns] : []), ...records];
    return new File(
      lines.map((cells) => `${cells.map(quote).join(layout.delimiter)}\r\n`),
      "sample.csv",
    );
  };
  const preview = () => client.previewCsv(write(), { provider: provider.id });

  // The provider's settings may fix the delimiter, rule out a header, or give columns other names.
  layout.delimiter = (await preview()).file.delimiter ?? ",";
  const { headerLine, mapping } = (await preview()).file;
  layout.hasHeader = headerLine !== null;
  for (const [at, column] of columns.entries()) column.name = mapping[at]?.column ?? column.source;

  for (let turn = 0; turn < MOST_TRIES; turn++) {
    const { messages } = await preview();
    const refused = columns.filter(({ name }) =>
      messages.some((one) => one.severity === "ERROR" && one.column === name),
    );
    if (refused.length === 0) break;
    for (const column of refused) column.tries++;
  }
  return write();
}
