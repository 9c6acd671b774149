import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { reader } from "../support/read.js";

const read = await reader(["vin", { name: "make", aliases: ["brand"] }, { name: "price", type: "decimal" }]);
const FIRST = "vin,make,price\na,Ford,1\n";

test.each(["vin,price,make", "make,vin,price", "stock,VIN,make,price", "vin,make"])(
  "a later header %s fails the file",
  async (header) => {
    const { status, error } = await read(`${FIRST}${header}\nb,2,3\n`);
    expect([status, error.code, error.line]).toEqual(["FAILED", "LAYOUT_MISMATCH", 3]);
  },
);

test("a later header in other words for the same columns is skipped, also after a Ctrl-Z", async () => {
  const { rows, said } = await read(`${FIRST}\x1aVIN,Brand,Price\nb,Kia,2\n\x1ac,Ram,3\n\x1a`);
  expect([rows.map(([vin]) => vin), said]).toEqual([["a", "b", "c"], ["HEADER_REPEATED 3"]]);
});

test("a record that holds columns' names beside its values is a record", async () => {
  expect(await read(`${FIRST}make,vin,2\n`)).toMatchObject({ rowCount: 2, said: [] });
});

test.each([[65_536], [1], [7]])(
  "gzip members are all read, and nothing may follow padding (chunks of %i)",
  async (size) => {
    const [first, second, zeros] = [gzipSync(FIRST), gzipSync("b,Kia,2\n"), Buffer.alloc(40)];
    expect(await read(Buffer.concat([first, second, zeros]), {}, [size])).toMatchObject({ rowCount: 2, said: [] });
    expect((await read(Buffer.concat([first, zeros, second]), {}, [size])).error?.code).toBe("BAD_GZIP");
  },
);
