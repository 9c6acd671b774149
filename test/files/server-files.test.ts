import { expect, test } from "vitest";
import { globOf } from "../../src/files/server-files.js";

test("a Windows path becomes a glob with slashes, in which only stars are special", () => {
  expect(globOf("C:\\feeds\\acme (old)\\**\\*.csv", "\\")).toBe("C:/feeds/acme \\(old\\)/**/*.csv");
});
