import type { ImportFileFragment } from "../../src/client/browser.js";
import { DATE_ORDERS, DECIMAL_MARKS, DELIMITERS } from "../format.js";

/** What was detected in a file. */
export function FileFacts({ file }: { file: ImportFileFragment }) {
  const { name, archive, sheet, encoding, delimiter, headerLine, dateOrder, decimalMark, mapping } = file;
  if (mapping.length === 0) return null;
  const facts = Object.entries({
    "File in the zip": archive && name,
    Sheet: sheet,
    Encoding: encoding?.toUpperCase(),
    Separator: delimiter && (DELIMITERS[delimiter] ?? delimiter),
    Header: headerLine ? `Line ${headerLine}` : "None",
    Dates: dateOrder && DATE_ORDERS[dateOrder],
    Numbers: decimalMark && DECIMAL_MARKS[decimalMark],
  }).filter(([, value]) => value);
  return (
    <dl class="facts">
      {facts.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

/** What was detected in a file, and which of its columns went where. */
export function FileReading({ file }: { file: ImportFileFragment }) {
  const { mapping, droppedColumns } = file;
  return (
    <>
      <FileFacts file={file} />
      <ul class="chips" aria-label="Where each column goes">
        {mapping.map(({ position, source, column }) => {
          const name = source || `Column ${position}`;
          const isDropped = !column && (!source || droppedColumns.includes(source));
          return (
            <li key={position} class={isDropped ? "dropped" : ""}>
              {column === name ? <b>{name}</b> : name}
              {column && column !== name && <b> → {column}</b>}
              {isDropped && <i> · not stored</i>}
            </li>
          );
        })}
      </ul>
    </>
  );
}
