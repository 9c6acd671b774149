import fc from "fast-check";
import { expect, test } from "vitest";
import { until } from "../support/api.js";
import { FeedCopy } from "../support/feed-copy.js";
import { applyKeyed, differences, LEVELS, type Line, type Rows } from "../support/model.js";
import { startServer } from "../support/server.js";

const SEEDS = Array.from({ length: Number(process.env.MODEL_SEEDS ?? 2) }, (_, at) => at + 1);
const PARTS = ["a", "b", "c"];
const VALUE = { name: "value", type: "integer" };

const recordTypes = (withActions: boolean) =>
  LEVELS.map((dataset, level) => ({
    dataset,
    when: `csv[0] == '${level}'`,
    columns: ["level", "action", "value", ...PARTS.slice(0, level + 1)],
    actions: withActions
      ? Object.fromEntries(["insert", "update", "upsert", "delete"].map((action) => [action, `csv[1] == '${action}'`]))
      : undefined,
  }));

const SETTINGS = {
  datasets: {
    ...Object.fromEntries(
      LEVELS.map((name, level) => [
        name,
        { parent: LEVELS[level - 1], key: PARTS.slice(0, level + 1), columns: [...PARTS.slice(0, level + 1), VALUE] },
      ]),
    ),
    log: { columns: [VALUE] },
  },
  providers: {
    modes: { records: recordTypes(false) },
    actions: { records: recordTypes(true) },
    reviewed: { records: recordTypes(false), review: "always" },
    plain: { dataset: "log" },
  },
  keepImports: 1000,
};

const line = fc.record({
  path: fc.array(fc.constantFrom("x", "y"), { minLength: 1, maxLength: 3 }),
  action: fc.constantFrom("insert", "update", "upsert", "upsert", "upsert", "delete"),
  value: fc.constantFrom(1, 2, 1, 2, 3, 1, 2, "bad"),
});

const step = fc.record({
  provider: fc.constantFrom("modes", "actions", "reviewed", "plain"),
  kind: fc.constantFrom("load", "load", "load", "load", "load", "load", "revert", "cancel", "drop", "dryRun"),
  mode: fc.constantFrom("APPEND", "APPEND", "UPSERT", "UPSERT", "UPSERT", "REPLACE", "SYNC", "SYNC", "DELETE"),
  onMissing: fc.constantFrom("WARN", "REJECT"),
  maxRejected: fc.constantFrom(100, 100, 100, 1),
  lines: fc.array(line, { minLength: 1, maxLength: 14, size: "max" }),
  /** Where to put enough empty lines that the records on either side are resolved in different groups. */
  gap: fc.option(fc.nat(14), { freq: 2 }),
  pick: fc.nat(),
});

function fileOf(provider: string, lines: Line[], gap: number | null) {
  const texts = lines.map(({ path, action, value }) =>
    provider === "plain" ? `${value}\n` : `${path.length - 1},${action},${value},${path}\n`,
  );
  if (gap !== null && provider !== "plain") texts.splice(gap, 0, `${" ".repeat(20_000)}\n`.repeat(90));
  return texts.join("");
}

const keyOf = ({ value: _, ...path }) => Object.values(path).join("/");

async function stateOf(server, provider: string, asOf?: string) {
  const state = [];
  for (const dataset of provider === "plain" ? ["log"] : LEVELS) {
    const values = await server.values({ provider, dataset, asOf });
    expect(await server.count({ provider, dataset, asOf })).toBe(values.length);
    state.push(...values.map((row) => (provider === "plain" ? row.value : [keyOf(row), row.value])));
  }
  return provider === "plain" ? state : state.sort();
}

async function changesOf(server, id: string) {
  const query = `query ($id: ID!, $after: String) { import(id: $id) { changes(first: 4, after: $after) {
    totalCount nodes { kind before { values } after { values } } pageInfo { hasNextPage endCursor } } } }`;
  const found = [];
  for (let after: string | undefined; ; ) {
    const { nodes, pageInfo, totalCount } = (await server.query(query, { id, after })).import.changes;
    found.push(
      ...nodes.map(
        ({ kind, before, after }) =>
          `${kind} ${keyOf((before ?? after).values)} ${before?.values.value} ${after?.values.value}`,
      ),
    );
    if (!pageInfo.hasNextPage) return { totalCount, changes: found.sort() };
    after = pageInfo.endCursor;
  }
}

/** A provider's imports that still stand, oldest first. */
type Standing = { id: string; rows?: Rows; values?: number[]; replaces?: boolean }[];

const liveOf = (provider: string, standing: Standing) =>
  provider === "plain"
    ? standing
        .slice(
          Math.max(
            0,
            standing.findLastIndex(({ replaces }) => replaces),
          ),
        )
        .flatMap(({ values }) => values)
    : [...(standing.at(-1)?.rows ?? [])].sort();

async function load(server, standing: Standing, { provider, kind, lines, gap, onMissing, maxRejected, ...rest }) {
  const mode = provider === "plain" && rest.mode !== "REPLACE" ? "APPEND" : rest.mode;
  const options = {
    mode,
    onMissing,
    maxRejected,
    force: true,
    header: false,
    delimiter: ",",
    dryRun: kind === "dryRun",
  };
  const result = await server.upload(fileOf(provider, lines, gap), provider, options);
  const before = standing.at(-1)?.rows ?? new Map();
  const values = lines.map(({ value }) => value).filter((value) => value !== "bad");
  const { rows, counts } =
    provider === "plain"
      ? {
          rows: undefined,
          counts: { rowCount: values.length, rejectedCount: lines.length - values.length, skippedCount: 0 },
        }
      : applyKeyed(
          before,
          provider === "actions" ? lines : lines.map((one) => ({ ...one, action: undefined })),
          mode,
          onMissing === "REJECT",
        );
  const isEmpty = counts.rowCount === 0 && (counts.skippedCount === 0 || mode === "REPLACE" || mode === "SYNC");
  if (isEmpty || counts.rejectedCount > maxRejected) {
    expect(result).toMatchObject({ status: "FAILED", rowCount: 0, rejectedCount: counts.rejectedCount });
    return undefined;
  }
  expect(result).toMatchObject({ ...counts, error: null });
  if (rows) {
    const changes = differences(before, rows);
    const count = (kind: string) => changes.filter((change) => change.startsWith(kind)).length;
    expect(result).toMatchObject({
      insertedCount: count("ADDED"),
      updatedCount: count("CHANGED"),
      deletedCount: count("REMOVED"),
    });
    if (!options.dryRun) expect(await changesOf(server, result.id)).toEqual({ totalCount: changes.length, changes });
  }
  if (options.dryRun) return undefined;
  expect(result.status === "HELD").toBe(provider === "reviewed");
  if (result.status === "HELD") {
    expect(await stateOf(server, provider)).toEqual(liveOf(provider, standing));
    if (rest.pick % 3 === 0) return void (await server.cancel(result.id));
    await server.approve(result.id);
  }
  standing.push({ id: result.id, rows, values, replaces: mode === "REPLACE" });
  return result.id;
}

async function revert(server, standing: Standing, provider: string, pick: number) {
  const at = Math.max(0, standing.length - 1 - (pick % 3));
  const isPlain = provider === "plain" && standing.slice(at).every(({ replaces }) => !replaces);
  if (at < standing.length - 1 && !isPlain) {
    await expect(server.revert(standing[at].id)).rejects.toThrow(`Revert import ${standing.at(-1).id} first`);
    return undefined;
  }
  const [{ id }] = standing.splice(at, 1);
  expect((await server.revert(id)).status).toBe("REVERTED");
  return id;
}

async function abandon(server, { provider, kind, lines }) {
  const upload = server.beginUpload(provider, { mode: "REPLACE" });
  await upload.write(fileOf(provider, lines, null).repeat(3000));
  const { id } = await until(
    async () => (await server.query("{ imports(status: RUNNING) { nodes { id } } }")).imports.nodes[0],
  );
  if (kind === "cancel") await server.cancel(id);
  upload.drop();
  expect((await server.ended(id)).status).toBe(kind === "cancel" ? "CANCELLED" : "FAILED");
}

test.each(SEEDS)(
  "random imports, reverts, cancels and failures leave what the model says (seed %i)",
  async (seed) => {
    const server = await startServer(SETTINGS);
    const history: Record<string, Standing> = { modes: [], actions: [], reviewed: [], plain: [] };
    const after = new Map<string, { provider: string; live: unknown[] }>();
    const [close, lagging] = [new FeedCopy({ first: 20 }), new FeedCopy({ provider: "modes", first: 3 })];
    for (const next of fc.sample(step, { seed, numRuns: 80, unbiased: true })) {
      const { provider, kind } = next;
      const standing = history[provider];
      if (kind === "cancel" || kind === "drop") await abandon(server, next);
      else if (kind === "revert" && standing.length > 0)
        after.delete(await revert(server, standing, provider, next.pick));
      else {
        const id = await load(server, standing, next);
        if (id) after.set(id, { provider, live: liveOf(provider, standing) });
      }
      expect(await stateOf(server, provider)).toEqual(liveOf(provider, standing));
      if (next.pick % 4 === 0) await close.check(server, [...LEVELS, "log"]);
      else if (next.pick % 4 === 1) await lagging.catchUp(server, 1);
    }
    for (const copy of [close, lagging]) await copy.check(server, [...LEVELS, "log"]);
    expect(after.size).toBeGreaterThan(10);
    for (const [id, { provider, live }] of after) expect(await stateOf(server, provider, id)).toEqual(live);
  },
  120_000,
);
