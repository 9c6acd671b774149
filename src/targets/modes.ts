import type { ImportMode } from "../generated/schema.js";
import type { StoreMode } from "./store.js";

export const TERMINAL_MODES: readonly ImportMode[] = ["APPEND"];
export const STORE_MODES: readonly ImportMode[] = ["APPEND", "UPSERT", "DELETE"];

export const isStoreMode = (mode: ImportMode): mode is StoreMode => STORE_MODES.includes(mode);

/** Why a target with these modes must refuse an import, if it must. */
export const modeObjection = (modes: readonly ImportMode[], mode: ImportMode): string | undefined =>
  modes.includes(mode) ? undefined : `This target cannot honour the mode ${mode}. It takes ${modes.join(", ")}.`;
