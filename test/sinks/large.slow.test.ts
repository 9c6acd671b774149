import { expect, test } from "vitest";
import { STRETCH } from "../../src/db/keys/key-index.js";
import { startServer } from "../support/server.js";

const ROWS = 2 * STRETCH + 11;
const number = (name: string) => ({ name, type: "integer" });
const SETTINGS = {
  datasets: {
    orders: { key: ["order"], columns: [number("order")] },
    items: { parent: "orders", key: ["order", "item"], columns: ["order", "item", "amount"].map(number) },
  },
  providers: {
    default: {
      records: [
        { dataset: "orders", when: "csv[0] == 'O'", columns: ["type", "order"] },
        { dataset: "items", when: "csv[0] == 'I'", columns: ["type", "order", "item", "amount"] },
      ],
    },
  },
};
const OPTIONS = { header: false, delimiter: "," };
/** Either side of each border of the index. */
const ITEMS = [0, STRETCH - 1, STRETCH, 2 * STRETCH - 1, 2 * STRETCH, ROWS - 1];

const stock = (leftOut: number[] = []) =>
  `O,0\nO,1\nO,2\n${Array.from({ length: ROWS }, (_, item) => (leftOut.includes(item) ? "" : `I,${item % 3},${item},1\n`)).join("")}`;

test("keys are found in every stretch of the index, by reads and by imports", async () => {
  const server = await startServer(SETTINGS);
  const send = (text: string, mode: string) => server.upload(text, undefined, { ...OPTIONS, mode });
  const changes = async (id: string, kind: string) => {
    const query = `{ import(id: ${id}) { changes(kind: ${kind}) { nodes { before { values } } } } }`;
    return (await server.query(query)).import.changes.nodes.map(({ before }) => before.values.item);
  };
  const ofOrder = (value: number, asOf?: string) =>
    server.count({ dataset: "items", asOf, where: [{ column: "order", op: "EQ", value }] });
  const first = await send(stock(), "SYNC");
  expect(await ofOrder(1)).toBe(ROWS / 3);

  const upsert = await send(ITEMS.map((item) => `I,${item % 3},${item},2\n`).join(""), "UPSERT");
  expect(upsert).toMatchObject({ insertedCount: 0, updatedCount: ITEMS.length });
  expect(await changes(upsert.id, "CHANGED")).toEqual(ITEMS);

  const replace = await send(stock(ITEMS.slice(2)), "REPLACE");
  expect(replace).toMatchObject({ updatedCount: 2, deletedCount: 4 });
  expect(await changes(replace.id, "REMOVED")).toEqual(ITEMS.slice(2));
  expect(await ofOrder(1, first.id)).toBe(ROWS / 3);
  await server.revert(replace.id);

  expect(await send("O,1\n", "DELETE")).toMatchObject({ deletedCount: 1 + ROWS / 3 });
  expect(await ofOrder(1)).toBe(0);
  expect(await send(stock(), "SYNC")).toMatchObject({ insertedCount: 1 + ROWS / 3, deletedCount: 0 });
}, 170_000);
