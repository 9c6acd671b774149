import { listed, quoted } from "../../messages/message.js";
import type { Mapping } from "../../settings/mapping.js";
import type { Past } from "../past.js";
import { bestOf, type Pairing, scoreOf, sourceOf, TELLING_NAME, type Unmatched } from "./matcher.js";
import { plainKey } from "./vocabulary.js";

/** A header in unknown words, and where its cells would go by position. */
export interface ByPosition extends Unmatched {
  /** The column of each cell, or -1. */
  readonly targets: readonly number[];
  readonly pairings: readonly Pairing[];
}

/** What speaks against taking the cells by position, as the end of a sentence. */
export function doubtPosition(file: ByPosition, past: Past): string | undefined {
  return doubtNames(file) ?? doubtChange(file, past) ?? doubtValues(file);
}

const ownOf = ({ pairings, targets }: ByPosition, at: number): Pairing | undefined =>
  pairings.find((one) => one.at === at && one.position === targets[at]);

function doubtNames(file: ByPosition): string | undefined {
  const { pairings, names, dataset } = file;
  const isVouchedFor = (position: number) => (ownOf(file, file.targets.indexOf(position))?.name.score ?? 0) > 0;
  const other = pairings.find(
    ({ at, position, name, fit = 1 }) =>
      name.score >= TELLING_NAME && fit >= 0.5 && !ownOf(file, at)?.name.score && !isVouchedFor(position),
  );
  return (
    other &&
    `${quoted(names[other.at])} reads as ${quoted(dataset.columns[other.position].name)}, which the layout has elsewhere`
  );
}

/** A header may hold the day of its export, so figures do not count. */
const wordsIn = (name = ""): string => plainKey(name).replace(/\d{2,}/g, "");

function doubtChange(file: ByPosition, { last }: Past): string | undefined {
  const { names, cells, targets, dataset } = file;
  if (!last?.header) return undefined;
  const before = last.header.map(wordsIn);
  const changed = cells.filter((at) => (targets[at] >= 0 || at < before.length) && wordsIn(names[at]) !== before[at]);
  if (changed.length === 0) {
    const moved = cells.find((at) => last.columns[at] && last.columns[at] !== dataset.columns[targets[at]]?.name);
    return moved === undefined
      ? undefined
      : `in this provider's last file ${quoted(names[moved])} went to ${quoted(last.columns[moved] ?? "")}`;
  }
  // The known header has been translated, and its words vouch for their places.
  const vouching = changed.filter((at) => (ownOf(file, at)?.name.score ?? 0) > 0);
  if (!last.wasUnknown && vouching.length * 2 >= changed.length) return undefined;
  return `it has changed since this provider's last file, which had ${listed(last.header, 12)}`;
}

function doubtValues(file: ByPosition): string | undefined {
  const { pairings, cells, targets, names, dataset, records } = file;
  const said = ({ at, position }: Pairing, how: string) =>
    `the values under ${quoted(names[at])} ${how} ${quoted(dataset.columns[position].name)} better than ${quoted(dataset.columns[targets[at]].name)}`;
  const own = new Map(cells.map((at) => [at, ownOf(file, at)]));
  const fitOf = (at: number, position: number) =>
    pairings.find((one) => one.at === at && one.position === position)?.fit ?? 1;
  const refused = pairings.find(({ at, position, fit = 0 }) => {
    const ownFit = own.get(at)?.fit ?? 1;
    const isRefused = ownFit < 0.7 && (1 - ownFit) * records.length > 1.5;
    return isRefused && fit === 1 && fitOf(targets.indexOf(position), targets[at]) === 1;
  });
  if (refused) return said(refused, "fit");
  // A few records differ from the live rows by chance, so they must differ by more.
  const margin = 0.12 + 0.5 / Math.sqrt(Math.max(records.length, 1));
  const better = pairings.filter(({ at, likeness = 0 }) => likeness > (own.get(at)?.likeness ?? 1) + margin);
  // Values drift, and one column may come to look like another. Only if that one has moved too is it the order.
  const moved = better.find(({ position }) => better.some(({ at }) => targets[at] === position));
  return moved && said(moved, "match the live rows of");
}

/** The likeliest column of every cell. One that nothing speaks for keeps its place, if that is free. */
export function likeliestMapping(file: ByPosition): Mapping {
  const { pairings, targets, names, cells, dataset } = file;
  const chosen = bestOf(pairings, (one) => scoreOf(one) * (targets[one.at] === one.position ? 1.1 : 1));
  return cells.map((at) => {
    const position = pairings.some((one) => one.at === at)
      ? chosen.find((one) => one.at === at)?.position
      : targets[at];
    return { source: sourceOf(names, at), column: dataset.columns[position ?? -1]?.name ?? null };
  });
}
