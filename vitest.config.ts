import { createRequire } from "node:module";
import { defineConfig } from "vitest/config";
import { hasPgBouncer, hasPostgres, NO_PGBOUNCER, NO_POSTGRES } from "./test/support/postgres.js";
import { reportSkipped } from "./test/support/programs.js";

if (!hasPostgres) reportSkipped("the tests that start PostgreSQL", NO_POSTGRES, "REQUIRE_POSTGRES");
if (!hasPgBouncer) reportSkipped("the tests through PgBouncer", NO_PGBOUNCER, "REQUIRE_POSTGRES");

/** These run once for each engine. TEST_ENGINE=sqlite or TEST_ENGINE=postgres picks one. */
const ON_EACH_ENGINE = ["test/{app,feeds,webhooks,queries,jobs,imports,sinks}/**/*.test.ts", "test/db/*.test.ts"];
const available = hasPostgres || process.env.TEST_DATABASE_URL ? ["sqlite", "postgres"] : ["sqlite"];
const engines = process.env.TEST_ENGINE ? [process.env.TEST_ENGINE] : available;

/** These mock a module, or run PouchDB with its global state, and so cannot share their modules. */
const ISOLATED = ["test/db/sqlite/faults*.test.ts", "test/formats/csv/linear.test.ts", "test/targets/*.test.ts"];

/** Suites that take minutes. `npm run test:slow` runs them, and `npm test` all the others. */
const isSlow = process.env.TEST_SUITE === "slow" || process.env.npm_lifecycle_event === "test:slow";
const SLOW = "**/*.slow.test.ts";
const files = (include: string[], exclude: string[] = []) =>
  isSlow
    ? { include: include.map((pattern) => pattern.replace(/\.test\.ts$/, ".slow.test.ts")), exclude }
    : { include, exclude: [...exclude, SLOW] };

/** To stay quick, `npm test` runs the engines' tests on SQLite alone, and leaves PostgreSQL to the slow suite. */
function engineFiles(engine: string) {
  if (engine === "sqlite" || process.env.TEST_ENGINE) return files(ON_EACH_ENGINE);
  return { include: isSlow ? ON_EACH_ENGINE : [] };
}

/** The slow suite runs the engines' usual tests once more, through PgBouncer in transaction mode. */
const THROUGH_PGBOUNCER = {
  extends: true as const,
  test: {
    name: "pgbouncer",
    include: ON_EACH_ENGINE,
    exclude: [SLOW],
    env: { TEST_PROJECT_ENGINE: "postgres" },
    globalSetup: ["test/support/pgbouncer-setup.ts"],
  },
};

export default defineConfig({
  // Vite would take graphql's ES build and Node.js its CommonJS one, and the two refuse each other's schemas.
  resolve: { alias: [{ find: /^graphql$/, replacement: createRequire(import.meta.url).resolve("graphql") }] },
  test: {
    testTimeout: isSlow ? 300_000 : 60_000,
    hookTimeout: 60_000,
    maxWorkers: 3,
    // Loading the server anew for each file took a third of the time.
    isolate: false,
    projects: [
      {
        extends: true,
        test: {
          name: "common",
          ...files(
            ["test/**/*.test.ts"],
            [...ON_EACH_ENGINE, ...ISOLATED, ...(hasPostgres ? [] : ["test/db/postgres/**"])],
          ),
        },
      },
      { extends: true, test: { name: "isolated", ...files(ISOLATED), isolate: true } },
      ...(isSlow && hasPostgres && hasPgBouncer && engines.includes("postgres") ? [THROUGH_PGBOUNCER] : []),
      ...engines.map((engine) => ({
        extends: true as const,
        test: {
          name: engine,
          ...engineFiles(engine),
          env: { TEST_PROJECT_ENGINE: engine },
          globalSetup: engine === "postgres" ? ["test/support/postgres-setup.ts"] : [],
        },
      })),
    ],
  },
});
