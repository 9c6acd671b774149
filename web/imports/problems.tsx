import type { Import, Message, MessageCode, Severity } from "../../src/client/browser.js";
import { titleOf } from "../causes.js";
import { count } from "../format.js";
import { Download } from "../parts/action.js";
import { Fold } from "../parts/fold.js";
import { Value } from "../parts/table.js";
import { plainWords } from "../plain-words.js";
import { useSession } from "../session.js";
import { Paged } from "./paged.js";
import { isLive } from "./status.js";

const SEVERITIES = { ERROR: ["Error", "bad"], WARNING: ["Warning", "warn"], INFO: ["Note", "plain"] };
const STARTS_OPEN = 3;
const SHOWN_ABOVE: readonly MessageCode[] = ["UNUSUAL", "AWAITS_REVIEW"];

/** The import's messages by cause, the gravest and then the most frequent first. */
function causesOf({ summary, error }: Import) {
  return (Object.keys(SEVERITIES) as Severity[]).flatMap((severity) => {
    const groups = summary.filter(
      (group) => group.severity === severity && group.example.text !== error?.text && !SHOWN_ABOVE.includes(group.code),
    );
    const causes = [...new Set(groups.map(({ code }) => code))].map((code) => {
      const own = groups.filter((group) => group.code === code);
      const columns = [...new Set(own.flatMap(({ column }) => column ?? []))];
      return { severity, code, columns, total: own.reduce((sum, group) => sum + group.count, 0) };
    });
    return causes.sort((one, other) => other.total - one.total);
  });
}

/** The table has columns for the line and column that a message starts with. */
function withoutPlace({ text, line, column, cell }: Message): string {
  const place = [`Line ${line}, ${column} (${cell}): `, `Line ${line}, ${column}: `, `Line ${line}: `].find((start) =>
    text.startsWith(start),
  );
  return text.slice(place?.length);
}

export function Problems({ of }: { of: Import }) {
  const { client } = useSession();
  const causes = causesOf(of);
  if (causes.length === 0) return null;
  const title = causes[0].severity === "INFO" ? "Notes" : "Problems";
  return (
    <section class="card" aria-label={title}>
      <div class="spread">
        <div>
          <h2>{title}</h2>
          {of.rejectedUrl && isLive(of) && (
            <p class="muted">
              You can also download the rejected records, correct them in your spreadsheet, and upload that file.
            </p>
          )}
        </div>
        {of.rejectedUrl && <Download address={() => client.rejectedUrl(of.id)}>Download rejected records</Download>}
      </div>
      {causes.map(({ severity, code, columns, total }, at) => (
        <Fold
          key={severity + code}
          startsOpen={at < STARTS_OPEN && severity !== "INFO"}
          summary={
            <>
              <span class={`badge ${SEVERITIES[severity][1]}`}>{SEVERITIES[severity][0]}</span> {titleOf(code)}{" "}
              <span class="muted">
                {[total > 1 && `${count(total)} times`, columns.join(", ")].filter(Boolean).join(" · ")}
              </span>
            </>
          }
        >
          <Paged
            label={`${SEVERITIES[severity][0]}: ${titleOf(code)}`}
            head={["Line", "Column", "Value", "What happened"]}
            read={(page, call) => client.messages({ id: of.id, severity, code, ...page }, call)}
          >
            {(message) => (
              <>
                {[
                  message.line,
                  message.cell ? `${message.column} (${message.cell})` : message.column,
                  message.value,
                ].map((value, cell) => (
                  <td key={cell}>
                    <Value value={value} />
                  </td>
                ))}
                <td>{plainWords(of.files.length > 1 ? message.text : withoutPlace(message))}</td>
              </>
            )}
          </Paged>
        </Fold>
      ))}
    </section>
  );
}
