import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Layouts } from "../../src/imports/layouts.js";
import { servedSchema } from "../../src/resolvers/schema.js";
import { loadSettings, parseSettings } from "../../src/settings/load.js";
import { providerFor } from "../../src/settings/settings.js";
import { tempFolder } from "../support/database.js";

const withColumn = (column: string, rest = "") =>
  `datasets:\n  cars:\n    columns:\n      - vin\n      - ${column}\n${rest}`;
const withProvider = (provider: string) => withColumn("Mileage", `providers:\n  acme:\n    ${provider}\n`);

test.each([
  [
    withColumn("{ name: a, type: interger }"),
    '5: datasets.cars.columns[1].type: "interger" is not known. Did you mean "integer"?',
  ],
  [
    withColumn("{ name: a, requird: true }"),
    '5: datasets.cars.columns[1].requird: There is no such key. Did you mean "required"?',
  ],
  [withColumn("{ type: date }"), "5: datasets.cars.columns[1].name: This is missing. It takes text."],
  [withColumn("{ name: a, type: integer, min: x }"), '5: datasets.cars.columns[1].min: "x" is not a number.'],
  [withColumn("{ name: a, min: 1 }"), "5: datasets.cars.columns[1].min: This rule is for columns of type integer"],
  [withColumn("{ name: a, oneOf: [x], default: y }"), `5: datasets.cars.columns[1].default: "y" is not one of 'x'.`],
  [withColumn("{ name: a, pattern: '(?=x)' }"), "5: datasets.cars.columns[1].pattern: "],
  [withColumn("VIN"), '5: datasets.cars.columns[1]: "VIN" already names the column "vin"'],
  [withColumn("a", "    key: [b]"), "6: datasets.cars.key[0]: There is no such column. Use one of: vin, a."],
  [withColumn("a", "    parent: cars"), "6: datasets.cars.parent: A dataset cannot be its own parent"],
  [withColumn("a", "    populate: [[1]]"), "6: datasets.cars.populate[0]: Give 2 values"],
  [withColumn("a", "limits: { fileSize: huge }"), '6: limits.fileSize: "huge" is not a size such as 500 MB.'],
  [withColumn("a", "provider: {}"), '6: provider: There is no such key. Did you mean "providers"?'],
  [
    withColumn("a", "auth: { tokens: [{ sha256: abc, role: admin }] }"),
    "6: auth.tokens[0].sha256: Expected 64 hex digits",
  ],
  [withProvider("mode: upsert"), "8: providers.acme.mode: This mode needs a `key`"],
  [withProvider("dataset: car"), '8: providers.acme.dataset: There is no such dataset. Did you mean "cars"?'],
  [withProvider("columns: vin"), '8: providers.acme.columns: Expected a list, such as [a, b], but found "vin".'],
  [withProvider("parser: { quot: x }"), '8: providers.acme.parser.quot: There is no such key. Did you mean "quote"?'],
  [withProvider("name: a\n  ACME: {}"), '9: providers.ACME: This is the provider "acme" again'],
  [withProvider("when: csv[0] =="), "8: providers.acme.when: Unexpected token"],
  [withProvider("when: csv[0]"), "8: providers.acme.when: This must give true or false"],
  [withProvider("values: { vin: unknown }"), "8: providers.acme.values.vin: Unknown variable: unknown"],
  [withProvider("transform: ./none.js"), "8: providers.acme.transform: "],
  [withProvider("name: [a"), "9: This is not valid YAML."],
  [
    "providers:\n  acme: { columns: [a] }",
    "1: providers.default: Without `datasets`, the provider `default` must list",
  ],
])("a mistake is told with its file, line and key (%#)", async (text, expected) => {
  await expect((async () => Layouts.build(parseSettings(text, "my.yaml")))()).rejects.toThrow(`my.yaml:${expected}`);
});

test("the short form makes a text dataset from the columns of default", () => {
  const { datasets, providers } = parseSettings(
    "providers:\n  default:\n    name: D\n    columns:\n    - A (x)\n    - 2024\n  other:\n",
  );
  expect(datasets).toMatchObject([{ name: "records", columns: [{ name: "A (x)", type: "text" }, { name: "2024" }] }]);
  expect([...providers.keys()]).toEqual(["default", "other"]);
});

test("values keep their spelling, whatever YAML would make of them", () => {
  const { datasets, providers } = parseSettings(
    withColumn("{ name: No, default: 007, oneOf: [007, 1.10, true] }", "providers: { default: { nulls: [NULL, ~] } }"),
  );
  expect(datasets[0].columns[1]).toMatchObject({ name: "No", default: "007", oneOf: ["007", "1.10", "true"] });
  expect(providers.get("default").options.nulls).toEqual(["NULL", "~"]);
});

test("a provider's name ignores case, spaces and punctuation, but no letter", () => {
  const settings = parseSettings(withColumn("a", "providers: { timkay: {}, Müller: {}, 東京: {} }"));
  const found = ["Tim Kay", " MU\u0308LLER.", "Möller", "東京", "大阪", undefined].map((name) =>
    providerFor(settings, name),
  );
  expect(found.map(({ id, configured }) => configured && id)).toEqual([
    "timkay",
    "Müller",
    false,
    "東京",
    false,
    "default",
  ]);
  expect(() => providerFor({ ...settings, unknownProviders: "reject" }, "Möller")).toThrow(
    "There is no provider 'Möller'",
  );
});

test("a provider's column that nearly matches a wanted one is noticed", () => {
  const { providers } = parseSettings(withProvider("columns: [vin, Milage, Notes]"), "my.yaml");
  expect(providers.get("acme").nearMisses).toEqual([
    { name: "Milage", meant: "Mileage", place: "my.yaml:8: providers.acme.columns[1]" },
  ]);
});

test("settings load as Windows saves them, and a bad byte names its line", () => {
  const file = join(tempFolder(), "settings.yaml");
  const text = `\uFEFF${withColumn("Größe").replaceAll("\n", "\r\n")}`;
  for (const bytes of [Buffer.from(text), Buffer.from(text, "utf16le")]) {
    writeFileSync(file, bytes);
    expect(loadSettings(file).datasets[0].columns[1].name).toBe("Größe");
  }
  writeFileSync(file, withColumn("Größe"), "latin1");
  expect(() => loadSettings(file)).toThrow(":5: This line is not UTF-8");
});

test("every name gets a usable GraphQL name", () => {
  const columns = [
    "Zip Code",
    "Größe",
    "价格",
    "2024",
    "Price $",
    "Price %",
    "null",
    "#",
    "__type",
    { name: "Цена", graphqlName: "cost" },
  ];
  const { names } = servedSchema(
    parseSettings(JSON.stringify({ datasets: { rows: { columns }, message: { columns: ["a"] } } })),
  );
  expect(names[0].columnFields).toEqual([
    "zipCode",
    "grosse",
    "u4ef7u683c",
    "_2024",
    "price",
    "price_2",
    "null_2",
    "u0023",
    "type",
    "cost",
  ]);
  expect(names.map(({ field, type }) => [field, type])).toEqual([
    ["rows_2", "Rows_2"],
    ["message", "Message_2"],
  ]);
  expect(() => servedSchema(parseSettings("datasets: { a: { graphqlName: rows, columns: [a] } }"))).toThrow(
    'datasets.a.graphqlName: "rows" is taken',
  );
});
