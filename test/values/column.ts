import { reader } from "../support/read.js";

/** Reads one column of cells from a file with semicolons, beside a second column. */
export async function column(rules: object, cells: string[], options = {}) {
  const read = await reader([{ name: "value", ...rules }, "other"]);
  const result = await read(
    `value;other\n${cells.map((cell) => `"${cell.replaceAll('"', '""')}";x\n`).join("")}`,
    options,
  );
  return { ...result, values: result.rows.map(([value]) => value) };
}
