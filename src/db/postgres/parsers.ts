import pg from "pg";
import { toInteger } from "../../values/value.js";

const { builtins } = pg.types;

/** Values come back as they do from SQLite. */
const PARSERS = new Map<number, (text: string) => unknown>([
  [builtins.INT8, (text) => (text.length < 16 ? Number(text) : toInteger(BigInt(text)))],
  [builtins.NUMERIC, Number],
  [builtins.BOOL, (text) => (text === "t" ? 1 : 0)],
  [builtins.DATE, String],
  [builtins.JSON, String],
  [builtins.TIMESTAMPTZ, (text) => new Date(`${text.replace(" ", "T")}:00`).toISOString()],
]);

export const getTypeParser = (oid: number): ((text: string) => unknown) =>
  PARSERS.get(oid) ?? pg.types.getTypeParser(oid);
