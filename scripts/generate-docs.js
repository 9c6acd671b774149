// Writes settings.schema.json, and the tables that end docs/settings.md and docs/messages.md. It needs a fresh dist/.
import { readFileSync, writeFileSync } from "node:fs";
import { buildSchema } from "graphql";
import { z } from "zod";
import { settingsSchema } from "../dist/settings/schema.js";

const MARK = "<!-- `npm run generate` writes the rest of this page";

/** The tables of docs/settings.md, each with the paths of its keys. `*` is any name, or any item of a list. */
const SECTIONS = [
  ["Top level", ""],
  ["Datasets", "datasets.*"],
  ["Columns", "datasets.*.columns.*"],
  ["Providers", "providers.*"],
  ["Record types", "providers.*.records.*"],
  ["Actions", "providers.*.records.*.actions"],
  ["Inbox", "providers.*.inbox"],
  ["Expect", "providers.*.expect"],
  ["Formats", "providers.*.formats.*"],
  ["Parser", "providers.*.parser"],
  ["Webhooks", "webhooks.*"],
  ["Auth", "auth"],
  ["Tokens", "auth.tokens.*"],
  ["JWT", "auth.jwt"],
  ["Limits", "limits"],
  ["Jobs", "jobs"],
  ["Pool", "pool"],
];

const KINDS = { string: "text", integer: "whole number", number: "number", boolean: "true or false" };

const fileAt = (path) => new URL(`../${path}`, import.meta.url);
const code = (text) => `\`${text}\``;
const under = (path, key) => (path ? `${path}.${key}` : key);
const formsOf = (node) => node.anyOf?.flatMap(formsOf) ?? [node];
const itemOf = (node) => node.items ?? (node.additionalProperties || undefined);

function table(header, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [header, header.map(() => "---"), ...rows].map(line).join("\n");
}

/** Keeps the page's introduction, which is edited in place. */
function writePage(path, source, text) {
  const [introduction] = readFileSync(fileAt(path), "utf8").split(MARK);
  writeFileSync(fileAt(path), `${introduction}${MARK} from ${source}. -->\n\n${text}\n`);
}

/** Calls back for each form of each value in a JSON Schema, innermost first. */
function walk(node, visit, path = "") {
  for (const form of formsOf(node)) {
    for (const [key, inner] of Object.entries(form.properties ?? {})) walk(inner, visit, under(path, key));
    if (itemOf(form)) walk(itemOf(form), visit, under(path, "*"));
    visit(form, path);
  }
}

function kindOf(node, path) {
  if (/\.(when|values\.\*|actions\.\w+)$/.test(path)) return "[expression](reshaping.md#expressions)";
  const kinds = formsOf(node).flatMap((form) => {
    if (form.type === "null") return [];
    if (form.enum) return form.enum.map(code).join(", ");
    if (Array.isArray(form.type)) return form.type.includes("boolean") ? "value" : "size";
    if (form.properties) {
      const [title] = SECTIONS.find(([, own]) => own === path) ?? [];
      if (!title) throw new Error(`Give the keys of ${path} a table in SECTIONS.`);
      return `[${title}](#${title.toLowerCase().replaceAll(" ", "-")})`;
    }
    if (itemOf(form)) return `${form.items ? "list" : "map"} of ${kindOf(itemOf(form), under(path, "*"))}`;
    const isBounded = form.maximum < Number.MAX_SAFE_INTEGER;
    return KINDS[form.type] + (isBounded ? `, ${form.minimum} to ${form.maximum}` : "");
  });
  return kinds.join(", or ");
}

function keyRow(key, node, { required = [] }, path) {
  if (!node.description) throw new Error(`The setting ${under(path, key)} needs a description.`);
  const plain = node.default === undefined || typeof node.default === "object" ? "" : code(node.default);
  return [code(key), kindOf(node, under(path, key)), required.includes(key) ? "required" : plain, node.description];
}

function settingsTables(schema) {
  const objects = new Map();
  walk(schema, (form, path) => form.properties && objects.set(path, form));
  const sections = SECTIONS.map(([title, path]) => {
    const object = objects.get(path);
    const rows = Object.entries(object.properties).map(([key, node]) => keyRow(key, node, object, path));
    const place = path ? `Under ${code(path)}.\n\n` : "";
    return `## ${title}\n\n${place}${table(["key", "takes", "default", "meaning"], rows)}`;
  });
  return sections.join("\n\n");
}

/** Allows for what the loader does before zod checks a value, so that an editor does not flag working settings. */
function forEditors(schema) {
  walk(schema, (form, path) => {
    if (form.enum)
      form.enum = [...new Set(form.enum.flatMap((word) => [word, word.toLowerCase(), word.toUpperCase()]))];
    if (["providers.*", "limits", "jobs", "pool"].includes(path)) form.type = ["object", "null"];
    if (path.endsWith(".nulls.*")) form.type = [...form.type, "null"];
  });
  return { $schema: schema.$schema, title: "csv-intake settings", ...schema };
}

/** zod leaves out the default of a value that is read through a transform, as every number and switch is. */
function keepDefault({ zodSchema, jsonSchema }) {
  const { defaultValue } = zodSchema._zod.def;
  if (defaultValue !== undefined) jsonSchema.default = defaultValue;
}

const jsonSchema = () => z.toJSONSchema(settingsSchema, { io: "input", target: "draft-7", override: keepDefault });
// Through JSON, so that no two keys share an object.
const copy = () => JSON.parse(JSON.stringify(jsonSchema()));

writePage("docs/settings.md", "src/settings", settingsTables(copy()));
writeFileSync(fileAt("settings.schema.json"), `${JSON.stringify(forEditors(copy()), null, 2)}\n`);

const codes = buildSchema(readFileSync(fileAt("schema.graphql"), "utf8"))
  .getType("MessageCode")
  .getValues();
const codeRows = codes.map(({ name, description }) => [code(name), description]);
writePage("docs/messages.md", "schema.graphql", `## Codes\n\n${table(["code", "meaning"], codeRows)}`);
