import { sql } from "kysely";
import type { Engine, Sql } from "./engine.js";
import { int } from "./ids.js";

// What several servers must agree on is timed by the database's clock, so that their own clocks need not agree.

export const readClock = async ({ write, dialect }: Engine): Promise<number> =>
  Number((await write.selectNoFrom(dialect.now.as("now")).executeTakeFirstOrThrow()).now);

export const fromNow = ({ dialect }: Engine, milliseconds: number): Sql<number> =>
  sql`${dialect.now} + ${int(Math.ceil(milliseconds))}`;
