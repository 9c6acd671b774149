import type { Dataset } from "../../settings/settings.js";
import { toText } from "../../values/column-types.js";
import type { Key } from "../rows/by-key.js";

/** A key, or the start of one, as a message shows it. */
export const keyText = ({ columns, key }: Dataset, values: Key): string =>
  values.map((value, at) => toText(columns[key[at]].type, value ?? "")).join(", ");

/** Text holds no NUL, so this is different for different keys. */
export const identityOf = (key: Key): string => key.join("\0");
