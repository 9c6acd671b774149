import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

test("the tests' PostgreSQL leaves a process its exit code, so that a failed run fails", () => {
  const script = 'await import("./test/support/postgres.js"); process.exitCode = 42;';
  expect(spawnSync(process.execPath, ["--input-type=module", "-e", script]).status).toBe(42);
});
