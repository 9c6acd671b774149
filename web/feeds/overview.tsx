import type { Feed } from "../../src/client/browser.js";
import { titleOf } from "../causes.js";
import { count, moment } from "../format.js";
import { Failure, Loading, type Tone } from "../parts/states.js";
import { Table } from "../parts/table.js";
import { Title } from "../parts/title.js";
import { HeldImports } from "../review/held-imports.js";
import { href } from "../route.js";
import { isInUse, useSession } from "../session.js";
import { useLoad, useRefresh } from "../use-load.js";
import { Trend } from "./trend.js";

const REFRESH_MS = 10_000;

const needsAttention = ({ late, failing, heldCount }: Feed): boolean => late || failing || heldCount > 0;

/** The provider `default` exists even where nobody has asked for it. */
const worthShowing = (feeds: Feed[]): Feed[] =>
  feeds.filter((feed) => feed.id !== "default" || isInUse(feed) || feeds.length === 1);

/** An admin's first view: what awaits review, and then how each provider's feed stands. */
export function Overview() {
  const { client } = useSession();
  const { data, error, reload } = useLoad((call) => client.feeds(call).then(worthShowing), []);
  useRefresh(reload, data ?? error, REFRESH_MS);
  const troubled = data?.filter(needsAttention) ?? [];
  const held = troubled.filter(({ heldCount }) => heldCount > 0);
  return (
    <>
      <div class="spread">
        <Title text="Overview">
          {data &&
            (troubled.length === 0
              ? "No feed is late, failing or held."
              : `${count(troubled.length)} of ${count(data.length)} providers ${troubled.length === 1 ? "needs" : "need"} attention.`)}
        </Title>
        <a class="button" href={href("webhooks")}>
          Webhook deliveries
        </a>
      </div>
      {error !== undefined && <Failure error={error} retry={reload} />}
      {data ? (
        <>
          <HeldImports
            version={held.map((feed) => `${feed.latestImport?.id} ${feed.heldCount}`).join()}
            onDecided={reload}
          />
          <h2>Providers</h2>
          <Table
            label="Providers"
            class="history feeds"
            head={["Provider", "State", "Last file", "Rows in it", "Trend", "Next due"]}
          >
            {[...troubled, ...data.filter((feed) => !needsAttention(feed))].map((feed) => (
              <FeedRow key={feed.id} feed={feed} />
            ))}
          </Table>
        </>
      ) : (
        error === undefined && <Loading />
      )}
    </>
  );
}

function statesOf({ late, failing, heldCount, lastImport }: Feed): [label: string, tone: Tone][] {
  const states: [string, Tone][] = [];
  if (late) states.push(["Late", "bad"]);
  if (failing) states.push(["Failing", "bad"]);
  if (heldCount > 0) states.push([`${count(heldCount)} held`, "warn"]);
  return states.length > 0 ? states : [lastImport ? ["Fine", "good"] : ["No file yet", "plain"]];
}

function FeedRow({ feed }: { feed: Feed }) {
  const { id, name, inbox, lastImport, latestImport, trend, nextDue, late } = feed;
  return (
    <tr>
      <td>
        <a href={href("imports", { provider: id })}>{name}</a>
        {inbox && <small>From {inbox.from}</small>}
      </td>
      <td>
        {statesOf(feed).map(([label, tone]) => (
          <span key={label} class={`badge ${tone}`}>
            {label}
          </span>
        ))}
        {latestImport?.status === "FAILED" && latestImport.error && (
          <small>
            <a href={href(`imports/${latestImport.id}`)}>{titleOf(latestImport.error.code)}</a>
          </small>
        )}
        {inbox?.error && <small>{inbox.error}</small>}
      </td>
      <td>
        {lastImport && (
          <>
            <a href={href(`imports/${lastImport.id}`)}>{lastImport.fileName}</a>
            <small>{moment(lastImport.finishedAt ?? lastImport.createdAt)}</small>
          </>
        )}
      </td>
      <td data-label="Rows: ">{lastImport && count(lastImport.rowCount)}</td>
      <td>{trend.length > 0 && <Trend points={trend} />}</td>
      <td data-label="Due: " class={late ? "overdue" : "muted"}>
        {nextDue && moment(nextDue)}
      </td>
    </tr>
  );
}
