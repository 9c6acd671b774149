import { createRequire } from "node:module";

// Libraries that most files never need, for code that cannot await an import. Each is loaded at its first use.

function lazy<Library>(name: string): () => Library {
  let library: Library | undefined;
  return () => {
    library ??= createRequire(import.meta.url)(name) as Library;
    return library;
  };
}

export const croner = lazy<typeof import("croner")>("croner");
export const csvParseStream = lazy<typeof import("csv-parse")>("csv-parse");
export const csvParseSync = lazy<typeof import("csv-parse/sync")>("csv-parse/sync");
export const iconv = lazy<typeof import("iconv-lite")>("iconv-lite");
export const re2js = lazy<typeof import("re2js")>("re2js");
export const tinyglobby = lazy<typeof import("tinyglobby")>("tinyglobby");
