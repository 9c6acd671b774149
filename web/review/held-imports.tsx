import { useState } from "preact/hooks";
import type { Import } from "../../src/client/browser.js";
import { count, MODES, moment } from "../format.js";
import { effectOf, isLive } from "../imports/status.js";
import { Failure, Notice } from "../parts/states.js";
import { href } from "../route.js";
import { useSession } from "../session.js";
import { useLoad } from "../use-load.js";
import { Review } from "./review.js";

const MOST_SHOWN = 5;

interface Props {
  /** Changes whenever the held imports may have. */
  version: string;
  onDecided: () => void;
}

/** The imports that await review, newest first. */
export function HeldImports({ version, onDecided }: Props) {
  const { client } = useSession();
  const [decided, setDecided] = useState<Import>();
  const { data, error, reload } = useLoad(
    async (call) => {
      const { nodes, totalCount } = await client.imports({ status: "HELD", first: MOST_SHOWN }, call);
      const held = await Promise.all(nodes.map(({ id }) => client.import(id, call)));
      return { totalCount, held: held.filter((one) => one !== null) };
    },
    [version, decided],
  );
  const decide = (one: Import) => {
    setDecided(one);
    onDecided();
  };
  return (
    <>
      {decided && (
        <Notice
          tone={isLive(decided) ? "good" : "plain"}
          title={`${decided.fileName} ${isLive(decided) ? `is live: ${effectOf(decided)}` : "was not loaded"}`}
        >
          <a href={href(`imports/${decided.id}`)}>See import {decided.id}</a>
        </Notice>
      )}
      {error !== undefined && <Failure error={error} retry={reload} />}
      {data && data.totalCount > 0 && <h2>Awaiting review ({count(data.totalCount)})</h2>}
      {data?.held
        .filter(({ id }) => id !== decided?.id)
        .map((one) => (
          <Review
            key={one.id}
            of={one}
            onDecided={decide}
            heading={
              <h3>
                {one.providerName}: <a href={href(`imports/${one.id}`)}>{one.fileName}</a>{" "}
                <span class="muted">
                  {MODES[one.mode].label} · {moment(one.createdAt)}
                </span>
              </h3>
            }
          />
        ))}
      {data && data.totalCount > MOST_SHOWN && (
        <a href={href("imports", { status: "HELD" })}>See all that await review</a>
      )}
    </>
  );
}
