import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { csvLine } from "../dist/formats/csv/write.js";
import { COLUMNS, vehicle, vehicleFile } from "./files.js";
import { inFolder, inTurns, report, run, seconds, settingsFor, upload, withServer } from "./measure.js";
import { columnList, sqliteImport } from "./peers.js";
import { MILLION } from "./sqlite.js";

const NIGHTS = 60;

const GROUPS = {
  ours: '{ aggregate(groupBy: ["Make"], measures: [{ fn: AVG, column: "Price" }]) { groups { key count values } } }',
  peer: "select Make, count(*), avg(Price) from vehicles group by Make",
};
const PAGE = {
  ours: `{ rows(where: [{ column: "Make", op: EQ, value: "Honda" }, { column: "Price", op: LT, value: 20000 }],
    orderBy: [{ column: "Mileage", direction: DESC }]) { nodes { values } } }`,
  peer: "select * from vehicles where Make = 'Honda' and Price < 20000 order by Mileage desc limit 100",
};

const timed = (work) => async () => ({ time: await seconds(work) });

/** Changes `count` of the dataset's `rows`, spread evenly over it. That stores what a `SYNC` with those changes would. */
function changeSome(server, folder, rows, count, night) {
  const changed = Array.from({ length: count }, (_, at) => vehicle((at * (rows / count) + night) % rows, night));
  const file = join(folder, "changed.csv");
  writeFileSync(file, [COLUMNS, ...changed].map((cells) => csvLine(cells, ",")).join(""));
  return upload(server, file, { updatedCount: count }, { mode: "UPSERT" });
}

/** Questions to a million rows, against the same in the sqlite3 shell, and again once the rows have a history. */
export async function questions({ folder, pairs }) {
  const file = await vehicleFile(folder, MILLION);
  await inFolder(folder, async (own) => {
    const peerFile = join(own, "peer.db");
    const table = `create table vehicles (${columnList({ text: "text", integer: "integer", decimal: "real", date: "text" })})`;
    await run("sqlite3", [peerFile, table, `.import --csv --skip 1 '${file}' vehicles`]);
    await withServer(own, { settings: settingsFor({ key: ["VIN"] }) }, async (server) => {
      async function compare(what, query) {
        await server.query(query.ours);
        const { ours, peer } = await inTurns(pairs, {
          ours: timed(() => server.query(query.ours)),
          peer: timed(() => run("sqlite3", [peerFile, query.peer])),
        });
        report(what, ours, "sqlite3", peer);
      }
      await upload(server, file, { rowCount: MILLION });
      await compare("average price by make", GROUPS);
      await compare("a filtered, sorted page", PAGE);
      for (let night = 1; night <= NIGHTS; night++) await changeSome(server, own, MILLION, MILLION / 100, night);
      await compare(`the same page after ${NIGHTS} nights that each change one row in 100`, PAGE);
      await compare("the same averages, likewise", GROUPS);
    });
  });
}

export async function profile({ folder, pairs }) {
  const file = await vehicleFile(folder, MILLION);
  const query = "{ profile { rowCount columns { distinctCount topValues { count } histogram { count } } } }";
  await inFolder(folder, async (own) => {
    const database = join(own, "ours.db");
    await withServer(own, { database }, (server) => upload(server, file, { rowCount: MILLION }));
    const twice = () =>
      withServer(own, { database }, async (server) => ({
        time: await seconds(() => server.query(query)),
        again: await seconds(() => server.query(query)),
      }));
    const { ours, peer } = await inTurns(pairs, { ours: twice, peer: () => sqliteImport(own, [file]) });
    report("a profile of ten columns", ours, "sqlite3 .import", peer);
    report("the same profile again", { time: ours.again }, "the first", ours);
  });
}

/** The cost of a page of the change feed should not go by the size of the dataset. */
export async function changeFeed({ folder, pairs }) {
  const skip = "query ($after: String) { changes(after: $after, first: 1000) { pageInfo { hasNextPage endCursor } } }";
  const query =
    "query ($after: String) { changes(after: $after, first: 1000) { nodes { kind before { id } after { values } } } }";
  /** Loads so many rows, reads the feed to its end, changes 1,000 of them, and gives what reads those changes. */
  async function prepare(server, rows) {
    await upload(server, await vehicleFile(folder, rows), { rowCount: rows });
    let after;
    for (let more = true; more; )
      ({ hasNextPage: more, endCursor: after } = (await server.query(skip, { after })).changes.pageInfo);
    await changeSome(server, folder, rows, 1000, 1);
    return timed(async () => {
      const { nodes } = (await server.query(query, { after })).changes;
      if (nodes.filter(({ kind }) => kind === "CHANGED").length !== 1000) throw new Error("The page lacks changes.");
    });
  }
  const keyed = { settings: settingsFor({ key: ["VIN"] }) };
  await withServer(folder, keyed, (one) =>
    withServer(folder, keyed, async (other) => {
      const readers = { large: await prepare(one, MILLION), small: await prepare(other, MILLION / 100) };
      // The first turns warm both servers up.
      await inTurns(20, readers);
      const { large, small } = await inTurns(10 * pairs, readers);
      const inMs = ({ time }) => ({ time: time * 1000 });
      report("1,000 changes of a million rows", inMs(large), "those of 10,000 rows", inMs(small), "ms");
    }),
  );
}
