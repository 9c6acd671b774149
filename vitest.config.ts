import { createRequire } from "node:module";
import { defineConfig } from "vitest/config";

// `test/engines` runs once for each engine. TEST_ENGINE=sqlite or TEST_ENGINE=postgres picks one.
const engines = process.env.TEST_ENGINE ? [process.env.TEST_ENGINE] : ["sqlite", "postgres"];

export default defineConfig({
  // Vite would take graphql's ES build and Node.js its CommonJS one, and the two refuse each other's schemas.
  resolve: { alias: [{ find: /^graphql$/, replacement: createRequire(import.meta.url).resolve("graphql") }] },
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: 3,
    projects: [
      { extends: true, test: { name: "common", include: ["test/**/*.test.ts"], exclude: ["test/engines/**"] } },
      ...engines.map((engine) => ({
        extends: true as const,
        test: {
          name: engine,
          include: ["test/engines/**/*.test.ts"],
          env: { TEST_PROJECT_ENGINE: engine },
          globalSetup: engine === "postgres" ? ["test/support/postgres-setup.ts"] : [],
        },
      })),
    ],
  },
});
