import * as z from "zod";
import type { CheckKind } from "../generated/schema.js";
import { choice } from "./fields.js";

const KINDS: readonly CheckKind[] = [
  "ROW_COUNT",
  "EMPTIED_COLUMN",
  "SCALE",
  "SWAPPED_COLUMNS",
  "DAY_MONTH_SWAP",
  "SHAPE",
  "NEW_KEYS",
  "STALE",
];

export const ignoreChecksSchema = z.array(choice(KINDS));
