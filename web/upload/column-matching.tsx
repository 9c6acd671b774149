import type { Dataset, Preview, Provider } from "../../src/client/browser.js";
import { type Draft, withOptions } from "./draft.js";
import { type FileColumn, lackingColumns, type Mapping, withChoices } from "./mapping.js";
import { MappingTable } from "./mapping-table.js";
import { SavedMapping } from "./saved-mapping.js";

interface Props {
  draft: Draft;
  preview: Preview;
  columns: readonly FileColumn[];
  provider: Provider;
  dataset: Dataset;
  onChange: (draft: Draft) => void;
  onSaved: () => void;
}

/** Lets a person say where each of the file's columns goes. */
export function ColumnMatching({ draft, preview, columns, provider, dataset, onChange, onSaved }: Props) {
  const chosen = [draft.options.mapping ?? []].flat();
  const choose = (choices: Mapping) => onChange(withOptions(draft, { mapping: withChoices(chosen, choices) }));
  const suggestions = columns.flatMap(({ suggestion }) => suggestion ?? []);
  const suggested = columns.flatMap(({ label, suggestion }) => (suggestion ? `${label} → ${suggestion.column}` : []));
  const lacking = lackingColumns(preview, columns, dataset, draft.options.mode ?? provider.mode);
  const goesByPosition =
    columns.every(({ state }) => state !== "open") && preview.messages.some(({ code }) => code === "UNKNOWN_HEADER");
  return (
    <>
      <div class="spread">
        <div>
          <h3>Where each column goes</h3>
          <p role="status">
            {lacking.length > 0 && (
              <>
                Required, and not matched yet:{" "}
                {lacking.map((name) => (
                  <span key={name} class="badge bad">
                    {name}
                  </span>
                ))}
              </>
            )}
          </p>
          {/* On a phone, the column with the suggestion may lie far to the side. */}
          {suggested.length > 0 && <p class="muted">Suggested: {suggested.join(", ")}</p>}
        </div>
        <div class="actions">
          {suggestions.length > 0 && (
            <button type="button" class="small" onClick={() => choose(suggestions)}>
              {suggestions.length > 1 ? `Use all ${suggestions.length} suggestions` : "Use the suggestion"}
            </button>
          )}
          {goesByPosition && (
            <button
              type="button"
              class="small"
              onClick={() => choose(columns.filter(({ state }) => state !== "computed"))}
            >
              These columns are right
            </button>
          )}
          {chosen.length > 0 && (
            <button type="button" class="small" onClick={() => onChange(withOptions(draft, { mapping: undefined }))}>
              Undo my choices
            </button>
          )}
          <SavedMapping key={provider.id} provider={provider.id} chosen={chosen} onChange={onSaved} />
        </div>
      </div>
      <MappingTable dataset={dataset} preview={preview} columns={columns} onChoose={choose} />
    </>
  );
}
