import { sql } from "kysely";
import type { Grid } from "../../formats/csv/grid.js";
import type { ColumnType } from "../../values/column-types.js";
import type { Integer, Value } from "../../values/value.js";
import { marksTable, rowsTable, type Table } from "../dataset-table.js";
import type { BulkTable, BulkWriter, Engine } from "../engine.js";
import { idOf } from "../ids.js";
import { FIRST_REMOVAL } from "../keys/removals.js";

/** Appends a run's entries to one table, and numbers them. */
export class Appender {
  private writer: BulkWriter | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly runId: number,
    private table: BulkTable,
    /** The next entry's ordinal. */
    public count = 0,
  ) {}

  async append(values: readonly Value[], grid?: Grid): Promise<void> {
    if (values.length === 0) return;
    const firstId = idOf(this.runId, this.count);
    this.count += values.length / this.table.columns.length;
    this.writer ??= this.engine.bulkWriter(this.table);
    await this.writer.write(firstId, values, grid);
  }

  async flush(): Promise<void> {
    await this.writer?.flush();
  }

  /** Changes a constant for the entries to come. */
  async set(column: string, value: number): Promise<void> {
    if (this.table.constants[column] === value) return;
    await this.flush();
    this.table = { ...this.table, constants: { ...this.table.constants, [column]: value } };
    this.writer = undefined;
  }
}

const column = (name: string, type: ColumnType) => ({ name, type });

/** Each row is `_line`, then `_before` if the dataset has a key, then its values. */
export function rowAppender(
  engine: Engine,
  runId: number,
  providerId: number,
  { id, dataset, slots }: Table,
): Appender {
  const own = dataset.key.length > 0 ? ["_line", "_before"] : ["_line"];
  const columns = [
    ...own.map((name) => column(name, "integer")),
    ...slots.map((slot, at) => column(slot, dataset.columns[at].type)),
  ];
  const constants = { _provider: providerId, _file: 0 };
  return new Appender(engine, runId, {
    name: rowsTable(id),
    constants,
    columns,
    index: slots.find((_, at) => dataset.columns[at].index),
    isKeyed: dataset.key.length > 0,
  });
}

/** Marks are quickest to write in the order of their rows. Those of rows that are removed have ordinals of their own. */
export const markAppender = (engine: Engine, runId: number, { id }: Table, kind: "changed" | "removed"): Appender =>
  new Appender(
    engine,
    runId,
    { name: marksTable(id), constants: {}, columns: [column("row_id", "integer")], isKeyed: true },
    kind === "removed" ? FIRST_REMOVAL : 0,
  );

export const messageAppender = (engine: Engine, runId: number): Appender =>
  new Appender(engine, runId, {
    name: "intake_messages",
    constants: {},
    columns: ["severity", "code", "body"].map((name) => column(name, "text")),
  });

export const rejectedAppender = (engine: Engine, runId: number): Appender =>
  new Appender(engine, runId, { name: "intake_rejected", constants: {}, columns: [column("record", "text")] });

/** Takes back rows that the run itself staged, when a later record has the same key. */
export async function unstage({ write }: Engine, { id }: Table, rowIds: readonly Integer[]): Promise<void> {
  if (rowIds.length === 0) return;
  await sql`delete from ${sql.table(rowsTable(id))} where _id in (${sql.raw(rowIds.join())})`.execute(write);
}
