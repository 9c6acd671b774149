import { expect, test } from "vitest";
import { startServer } from "../support/server.js";

const RECORDS = [
  { dataset: "makes", when: "csv[0] == 'M'", columns: ["type", "make", "note"] },
  { dataset: "models", when: "csv[0] == 'O'", columns: ["type", "make", "model"] },
  { dataset: "cars", when: "csv[0] == 'C'", columns: ["type", "make", "model", "vin"] },
];

async function start() {
  const server = await startServer({
    datasets: {
      makes: {
        key: ["make"],
        columns: ["make", "note"],
        populate: [
          ["Ram", ""],
          ["Kia", ""],
          ["Audi", ""],
        ],
      },
      models: { parent: "makes", key: ["make", "model"], columns: ["make", "model"], populate: [["Kia", "Rio"]] },
      cars: { parent: "models", key: ["make", "model", "vin"], columns: ["make", "model", "vin"] },
    },
    providers: {
      default: { records: RECORDS },
      acme: { records: RECORDS },
      slow: { records: RECORDS, review: "always" },
    },
  });
  const send = (text: string, provider: string, mode = "UPSERT") =>
    server.upload(text, provider, { mode, header: false, delimiter: ",", force: true });
  return {
    ...server,
    send,
    makes: async () => (await server.values({ dataset: "makes", provider: "default" })).map(({ make }) => make),
  };
}

test("a reference row stays while another provider has rows under it", async () => {
  const { send, makes } = await start();
  await send("O,Ram,1500\nC,Kia,Rio,V1\nM,Audi,own\nO,Audi,A4\n", "acme");
  const result = await send("M,Ram,\nM,Kia,\nM,Audi,\n", "default", "DELETE");
  expect(result).toMatchObject({ status: "WARNED", rejectedCount: 2, deletedCount: 1 });
  expect(result.messages.nodes.map(({ code, text }) => `${code} ${text}`)).toEqual([
    expect.stringMatching(/^ROW_IN_USE .*'Ram' cannot be deleted, since the provider acme has rows of models/),
    expect.stringMatching(/^ROW_IN_USE .*'Kia' cannot be deleted, since the provider acme has rows of cars/),
  ]);
  expect(await makes()).toEqual(["Ram", "Kia"]);
  await send("O,Ram,1500\n", "acme", "DELETE");
  expect(await send("M,Ram,\n", "default", "DELETE")).toMatchObject({ status: "SUCCEEDED", deletedCount: 1 });
});

test("a deletion that was rejected is no duplicate once the rows under it are gone", async () => {
  const { send, upload } = await start();
  await send("O,Ram,1500\n", "acme");
  const remove = () => upload("M,Ram,\n", "default", { mode: "DELETE", header: false, delimiter: ",", maxRejected: 1 });
  expect(await remove()).toMatchObject({ deletedCount: 0, rejectedCount: 1 });
  await send("O,Ram,1500\n", "acme", "DELETE");
  expect(await remove()).toMatchObject({ status: "SUCCEEDED", deletedCount: 1 });
});

test("no revert, approval or whole stock leaves such a row without its parent either", async () => {
  const server = await start();
  const { send } = server;
  await send("O,Ram,1500\nC,Kia,Rio,V1\n", "acme");
  const [models] = (await server.imports()).filter(({ provider }) => provider === "default");
  await expect(server.revert(models.id)).rejects.toThrow("the reference row 'Kia, Rio' of models");

  const deletion = await send("O,Ram,1500\n", "acme", "DELETE");
  const held = await send("O,Audi,A4\n", "slow");
  expect(await send("M,Ram,\nM,Audi,\n", "default", "DELETE")).toMatchObject({ deletedCount: 2 });
  await expect(server.revert(deletion.id)).rejects.toThrow("provider acme has in models without their parent");
  await expect(server.approve(held.id)).rejects.toThrow("the reference row 'Audi' of makes");

  await send("O,Kia,Ceed\n", "acme");
  await send("M,Kia,changed\n", "default");
  for (const mode of ["REPLACE", "SYNC"])
    expect((await send("M,Fiat,\n", "default", mode)).error).toMatchObject({ code: "ROW_IN_USE" });
  expect(await server.makes()).toEqual(["Kia"]);
});
