import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";

interface Labelled {
  label: string;
  hint?: string;
}

interface FieldProps extends Labelled {
  /** Gets the attributes that tie the control to its label and hint. */
  children: (own: { id: string; "aria-describedby"?: string }) => ComponentChildren;
}

export function Field({ label, hint, children }: FieldProps) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children({ id, "aria-describedby": hint && `${id}-hint` })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

type Choices = readonly (readonly [value: string, label: string])[];

interface SelectProps extends Labelled {
  value: string;
  choices: Choices;
  onChange: (value: string) => void;
}

export function Select({ value, choices, onChange, ...labelled }: SelectProps) {
  // An address may name what the list lacks, and the control must not then show something else.
  const all: Choices = choices.some(([own]) => own === value) ? choices : [...choices, [value, value]];
  return (
    <Field {...labelled}>
      {(own) => (
        <select {...own} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
          {all.map(([choice, label]) => (
            <option key={choice} value={choice}>
              {label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}
