import { useState } from "preact/hooks";
import type { ColumnType, Dataset } from "../../src/client/browser.js";
import { Field, Select } from "../parts/fields.js";
import { type Filter, needsValue, TESTS, testsFor, type View } from "./view.js";

const INPUTS: Partial<Record<ColumnType, object>> = {
  INTEGER: { type: "number" },
  DECIMAL: { type: "number", step: "any" },
  DATE: { type: "date" },
  DATETIME: { placeholder: "2024-03-25T09:30:00Z" },
  BOOLEAN: { placeholder: "true or false" },
};

interface Props {
  dataset: Dataset;
  filters: readonly Filter[];
  matchesAny: boolean;
  onChange: (changes: Partial<Pick<View, "filters" | "matchesAny">>) => void;
}

export function Filters({ dataset: { columns }, filters, matchesAny, onChange }: Props) {
  const [column, setColumn] = useState(columns[0]);
  const [wanted, setTest] = useState("");
  const [value, setValue] = useState("");
  const tests = testsFor(column.type);
  const test = tests.includes(wanted) ? wanted : tests[0];
  const add = (event: Event) => {
    event.preventDefault();
    onChange({ filters: [...filters, [column.name, test, needsValue(test) ? value : ""]] });
    setValue("");
  };
  return (
    <div class="card">
      <form class="fields" aria-label="Add a filter" onSubmit={add}>
        <Select
          label="Column"
          value={column.name}
          choices={columns.map(({ name }) => [name, name])}
          onChange={(chosen) => setColumn(columns.find(({ name }) => name === chosen) ?? column)}
        />
        <Select label="Condition" value={test} choices={tests.map((one) => [one, TESTS[one]])} onChange={setTest} />
        <Field label="Value">
          {(own) => (
            <input
              key={column.type}
              {...own}
              {...INPUTS[column.type]}
              required
              disabled={!needsValue(test)}
              value={value}
              onInput={(event) => setValue(event.currentTarget.value)}
            />
          )}
        </Field>
        <button type="submit">Add filter</button>
        {filters.length > 1 && (
          <Select
            label="Show rows that pass"
            value={matchesAny ? "any" : "all"}
            choices={[
              ["all", "All filters"],
              ["any", "Any filter"],
            ]}
            onChange={(choice) => onChange({ matchesAny: choice === "any" })}
          />
        )}
      </form>
      {filters.length > 0 && (
        <ul class="chips" aria-label="Filters">
          {filters.map(([name, own, operand], at) => {
            const text = `${name} ${TESTS[own]} ${operand}`.trim();
            return (
              <li key={at}>
                {text}
                <button
                  type="button"
                  aria-label={`Remove ${text}`}
                  onClick={() => onChange({ filters: filters.toSpliced(at, 1) })}
                >
                  ×
                </button>
              </li>
            );
          })}
        </ul>
      )}
    </div>
  );
}
