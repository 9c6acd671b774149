import { fileURLToPath } from "node:url";

/** The path of a file that ships with the package. `src` and `dist` lie at the same depth, so it holds from both. */
export const packageFile = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));
