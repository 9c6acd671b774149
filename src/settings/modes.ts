import type { ImportMode } from "../generated/schema.js";

/** Whether a file in this mode is all that its provider has, so that rows which it leaves out are removed. */
export const isWholeStock = (mode: ImportMode): boolean => mode === "REPLACE" || mode === "SYNC";

export const needsKey = (mode: ImportMode): boolean => mode !== "APPEND" && mode !== "REPLACE";
