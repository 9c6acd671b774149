#!/usr/bin/env node
import { Command, Option } from "commander";
import { SetupError } from "../support/errors.js";
import type { ServeFlags } from "./serve.js";

const program = new Command("csv-intake");
program
  .command("serve")
  .option("--settings <file>")
  .addOption(new Option("--database <location>").env("DATABASE_URL"))
  .addOption(new Option("--host <address>").env("HOST"))
  .addOption(new Option("--port <number>").env("PORT").argParser(Number))
  .option("--allow-anonymous")
  .action(async (flags: ServeFlags) => (await import("./serve.js")).serve(flags));

await program.parseAsync().catch((error: unknown) => {
  console.error(error instanceof SetupError ? error.message : error);
  process.exitCode = 1;
});
