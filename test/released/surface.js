// Lists what programs can build on. After a release, `node test/released/surface.js` writes surface.json anew, and
// `csv-intake schema --settings test/fixtures/format-1/settings.yaml` prints schema.graphql.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Command } from "commander";
import ts from "typescript";

const ENTRIES = { ".": "src/index.ts", "./client": "src/client/index.ts", browser: "src/client/browser.ts" };

/** Each export, and each public member of those that have any. */
function exportsOf(root) {
  const options = { module: ts.ModuleKind.NodeNext, types: [], noLib: true };
  const program = ts.createProgram(
    Object.values(ENTRIES).map((path) => resolve(root, path)),
    options,
  );
  const checker = program.getTypeChecker();
  const isPublic = ({ name, valueDeclaration }) =>
    !/^(#|__)/.test(name) &&
    !(valueDeclaration && ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.Private);
  return Object.entries(ENTRIES).flatMap(([entry, path]) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(resolve(root, path))))
      .flatMap((symbol) => {
        const own = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
        const hasMembers = own.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class);
        const members = hasMembers ? checker.getDeclaredTypeOfSymbol(own).getProperties().filter(isPublic) : [];
        return [[entry, symbol.name], ...members.map(({ name }) => [entry, `${symbol.name}.${name}`])].map((parts) =>
          parts.join(" "),
        );
      }),
  );
}

/** Each command, with its flags and whether they take a value. */
async function flagsOf(root) {
  const flags = [];
  for (const file of readdirSync(resolve(root, "src/cli/commands"))) {
    const name = basename(file, ".ts");
    const command = new Command(name);
    (await import(pathToFileURL(resolve(root, `dist/cli/commands/${name}.js`)).href)).define(command);
    flags.push(name);
    for (const { long, short, required, argChoices = [] } of command.options) {
      for (const flag of [long, short].filter(Boolean)) flags.push(`${name} ${flag}${required ? " VALUE" : ""}`);
      for (const choice of argChoices) flags.push(`${name} ${long} ${choice}`);
    }
  }
  return flags;
}

/** The path of each key in a JSON Schema, and each word that it may be. */
function keysOf(schema, path = "") {
  if (typeof schema !== "object") return [];
  const { properties = {}, additionalProperties, items, anyOf = [], enum: words = [] } = schema;
  return [
    ...words.map((word) => `${path} = ${word}`),
    ...Object.entries(properties).flatMap(([name, own]) => [`${path}.${name}`, ...keysOf(own, `${path}.${name}`)]),
    ...[additionalProperties, items].flatMap((own) => keysOf(own, `${path}.*`)),
    ...anyOf.flatMap((own) => keysOf(own, path)),
  ];
}

export async function surfaceOf(root) {
  const sorted = (list) => [...new Set(list)].sort();
  return {
    exports: sorted(exportsOf(root)),
    flags: sorted(await flagsOf(root)),
    settings: sorted(keysOf(JSON.parse(readFileSync(resolve(root, "settings.schema.json"), "utf8")))),
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const surface = await surfaceOf(process.argv[2] ?? ".");
  writeFileSync(new URL("surface.json", import.meta.url), `${JSON.stringify(surface, null, 2)}\n`);
}
