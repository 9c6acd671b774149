import type { ComponentChildren } from "preact";
import type { CallOptions, Page } from "../../src/client/browser.js";
import { type Loaded, useLoad } from "../use-load.js";
import { Select } from "./fields.js";
import { Pager, type Place, placeOf, placeQuery } from "./pager.js";
import { Failure, Loading, type Tone } from "./states.js";

const PAGE = 25;

type Counted<Node> = Page<Node> & { totalCount: number };

interface List<Node> extends Loaded<Counted<Node> & { place: Place }> {
  /** Whether the address already names another page than the one on show. */
  readonly isMoving: boolean;
}

/** Loads the page of a list that the address names. */
export function useList<Node>(
  query: URLSearchParams,
  read: (page: { first: number; after?: string }, call: CallOptions) => Promise<Counted<Node>>,
): List<Node> {
  const place = placeOf(query);
  const loaded = useLoad(
    async (call) => ({ place, ...(await read({ first: PAGE, after: place.after }, call)) }),
    [String(query)],
  );
  return { ...loaded, isMoving: loaded.data?.place.after !== place.after };
}

interface Props<Node> {
  list: List<Node>;
  /** What is shown if the list has no entries. */
  empty: ComponentChildren;
  /** Gets the parts of the address that name another page. */
  onMove: (query: Record<string, string | undefined>) => void;
  children: (nodes: readonly Node[]) => ComponentChildren;
}

export function Listing<Node>({ list: { data, error, reload, isMoving }, empty, onMove, children }: Props<Node>) {
  if (error) return <Failure error={error} retry={reload} />;
  if (!data) return <Loading />;
  if (data.nodes.length === 0) return <>{empty}</>;
  return (
    <>
      {children(data.nodes)}
      <Pager page={data} place={data.place} busy={isMoving} onMove={(to) => onMove(placeQuery(to))} />
    </>
  );
}

interface StatusProps {
  statuses: Record<string, [label: string, tone: Tone]>;
  value?: string;
  onChange: (status: string) => void;
}

export function StatusFilter({ statuses, value = "", onChange }: StatusProps) {
  const choices = Object.entries(statuses).map(([name, [label]]) => [name, label] as const);
  return <Select label="Status" value={value} choices={[["", "Any status"], ...choices]} onChange={onChange} />;
}
