import { useState } from "preact/hooks";
import { Field, Select } from "../parts/fields.js";

interface Props {
  names: readonly string[];
  /** The column that is offered first. */
  start: number;
  onReplace: (cell: number, find: string, put: string) => void;
}

/** One fault often runs through a whole column, such as a unit after each number. */
export function ReplaceForm({ names, start, onReplace }: Props) {
  const [cell, setCell] = useState(Math.min(start, names.length - 1));
  const [find, setFind] = useState("");
  const [put, setPut] = useState("");
  const submit = (event: Event) => {
    event.preventDefault();
    onReplace(cell, find, put);
  };
  return (
    <form class="fields" aria-label="Find and replace" onSubmit={submit}>
      <Select
        label="In column"
        value={String(cell)}
        choices={names.map((name, at) => [String(at), name])}
        onChange={(at) => setCell(Number(at))}
      />
      <Field label="Find">
        {(own) => (
          <input
            {...own}
            placeholder="Empty cells"
            value={find}
            onInput={(event) => setFind(event.currentTarget.value)}
          />
        )}
      </Field>
      <Field label="Replace with">
        {(own) => (
          <input {...own} placeholder="Nothing" value={put} onInput={(event) => setPut(event.currentTarget.value)} />
        )}
      </Field>
      <button type="submit">Replace all</button>
    </form>
  );
}
