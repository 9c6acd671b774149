import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { CallOptions, Page } from "../../src/client/browser.js";
import { Pager, START } from "../parts/pager.js";
import { Failure, Loading } from "../parts/states.js";
import { Table } from "../parts/table.js";
import { useLoad } from "../use-load.js";

interface Props<Node> {
  label: string;
  head: string[];
  read: (page: { first: number; after?: string }, call: CallOptions) => Promise<Page<Node> & { totalCount: number }>;
  children: (node: Node) => ComponentChildren;
}

/** A table within an import's page, ten entries at a time. `children` gives the cells of one. */
export function Paged<Node>({ read, children, ...table }: Props<Node>) {
  const [place, setPlace] = useState(START);
  const { data, error, loading, reload } = useLoad((call) => read({ first: 10, after: place.after }, call), [place]);
  if (error) return <Failure error={error} retry={reload} />;
  if (!data) return <Loading />;
  if (data.nodes.length === 0) return <p class="muted">The details are no longer kept.</p>;
  return (
    <>
      <Table {...table} class="prose" busy={loading}>
        {data.nodes.map((node, at) => (
          <tr key={place.skipped + at}>{children(node)}</tr>
        ))}
      </Table>
      <Pager page={data} place={place} busy={loading} onMove={setPlace} />
    </>
  );
}
