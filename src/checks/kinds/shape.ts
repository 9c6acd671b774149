import { counted, quoted } from "../../messages/message.js";
import { shareOf } from "../../values/share.js";
import { type ColumnEvidence, eachColumn } from "../evidence.js";
import { percent, shareBar, shareChart, spreadChart } from "../figures.js";
import { departs, difference, noiseOf } from "../history.js";
import { TEXT_START } from "../row-sample.js";
import { greatest, quantile, type Spread, shareUpTo, spreadDistance } from "../spread.js";
import { type ColumnStatistics, checksumOf } from "../statistics.js";
import { type TextStatistics, TRAIT_NAMES, TRAITS, type Trait } from "../text-statistics.js";

type Described = ColumnStatistics & { readonly text: TextStatistics };

interface Texts {
  readonly name: string;
  readonly now: Described;
  /** At least one. */
  readonly past: readonly Described[];
  readonly texts: readonly string[];
  /** Whether it has a few values that come in groups, so that the next file may well have others. */
  readonly isGrouped: boolean;
  readonly isWholeStock: boolean;
}

const hasTexts = (column: ColumnStatistics): column is Described => column.text !== undefined && column.filled >= 15;

export const shape = eachColumn((column, { isWholeStock }) => {
  const { name, now } = column;
  if (!hasTexts(now)) return undefined;
  const matched = ofMatchedRows(column);
  const past = column.past.filter(hasTexts);
  if (matched || past.length === 0 || column.isSteady) return matched;
  const texts = column.values.filter((value) => typeof value === "string");
  const isGrouped = [now, past[0]].some(({ isClustered, distinct }) => isClustered && distinct < 20);
  const all = { name, now, past, texts, isGrouped, isWholeStock };
  return lostZeros(all) ?? cutShort(all) ?? otherKind(all) ?? otherLength(all);
});

function ofMatchedRows({ name, matched }: ColumnEvidence) {
  const pairs = matched.flatMap(({ before, after }) =>
    typeof before === "string" && typeof after === "string" ? { before, after } : [],
  );
  const report = (what: string, label: string, changed: typeof pairs) => ({
    text: `${name} ${what} in ${percent(changed.length / pairs.length)} of the rows that match live ones: ${quoted(changed[0].before)} is now ${quoted(changed[0].after)}.`,
    ...shareChart("matched values", shareBar(label, changed.length / pairs.length, 0)),
  });
  const padded = pairs.filter(({ before }) => /^0\d/.test(before));
  const stripped = padded.filter(({ before, after }) => after === before.replace(/^0+(?=\d)/, ""));
  if (stripped.length >= Math.max(2, padded.length * 0.8))
    return report("has lost its leading zeros", "With a leading zero", stripped);
  const limit = Math.max(...pairs.map(({ after }) => after.length));
  const longer = pairs.filter(({ before }) => before.length > limit);
  const cut = longer.filter(({ before, after }) => after === before.slice(0, limit).trimEnd());
  if (cut.length < Math.max(3, longer.length * 0.6)) return undefined;
  return report(`is cut short at ${counted(limit, "character")}`, `Longer than ${limit}`, cut);
}

const traitShare = (trait: Trait) => (column: Described) => column.text.traits[trait] ?? 0;

function lostZeros({ name, now, past, texts }: Texts) {
  const padded = traitShare("leading zeros");
  const [last] = past;
  const before = padded(last);
  if (padded(now) > 0 || past.some((earlier) => padded(earlier) === 0)) return undefined;
  // Padded ids that have risen past their zeros are no shorter than they were.
  const usual = quantile(last.text.lengths, before < 0.5 ? 0.02 : 0.5);
  const short = texts.filter((text) => text.length < usual && /^\d+$/.test(text));
  const gain = short.length / texts.length - shareUpTo(last.text.lengths, usual - 1);
  if (short.length < 2 || gain < before / 4) return undefined;
  return {
    text: `${name} has lost its leading zeros: ${percent(before)} of its values had one, none has now, and some are short, such as ${quoted(short[0])}.`,
    ...shareChart("values", shareBar("With a leading zero", before, 0)),
  };
}

function cutShort({ name, now, past, texts, isGrouped, isWholeStock }: Texts) {
  const limit = greatest(now.text.lengths);
  const longer = ({ text }: Described) => 1 - shareUpTo(text.lengths, limit);
  const [last] = past;
  // One value throughout, such as the name of the weekday, may be followed by a shorter one.
  if (now.distinct <= 1 && last.distinct <= 1) return undefined;
  const before = longer(last);
  if (before < 0.04 || Math.min(...past.map(longer)) * Math.min(now.filled, last.filled) < 6) return undefined;
  // What was longer has piled up at the limit, or just below it if a space was trimmed.
  const atLimit = ({ text }: Described) => shareUpTo(text.lengths, limit) - shareUpTo(text.lengths, limit - 2);
  const noise = noiseOf(now.filled, last.filled);
  if (atLimit(now) - atLimit(last) < Math.max(before * 0.6, noise * Math.sqrt(atLimit(last)))) return undefined;
  const longest = texts.filter((text) => text.length >= Math.min(limit, TEXT_START) - 1);
  if (longest.length < 6 || longest.length / texts.length < before * 0.75) return undefined;
  const known = new Set(past.flatMap(({ common }) => common.map(([checksum]) => checksum)));
  if (shareOf(longest, (text) => !known.has(checksumOf(text))) * atLimit(now) < before / 2) return undefined;
  // A few other values may just happen to be shorter, unless they all have one length where the old ones varied.
  const lengths = new Set(longest.map((text) => text.length));
  if (isGrouped && !isWholeStock && (new Set(longest).size < 3 || lengths.size > 1)) return undefined;
  const example = longest.find((text) => text.length === limit && !known.has(checksumOf(text)));
  return {
    text: `${name} looks cut short at ${counted(limit, "character")}: ${percent(before)} of its values were longer, and none is now${example ? `. One is ${quoted(example)}` : ""}.`,
    ...shareChart(
      "values",
      shareBar(`Up to ${limit} characters`, 1 - before, 1),
      shareBar(`Longer than ${limit}`, before, 0),
    ),
  };
}

const BASIC: readonly Trait[] = ["digits", "letters", "at signs"];

function otherKind({ name, now, past, texts, isGrouped }: Texts) {
  const [last] = past;
  // Figures stay figures, with or without a sign or a fraction.
  if (now.numbers && last.numbers) return undefined;
  const least = isGrouped ? 0.95 : Math.max(0.6, 3 * noiseOf(now.filled, last.filled));
  const changed = (isGrouped ? BASIC : TRAIT_NAMES).filter((trait) => {
    const share = traitShare(trait);
    return trait !== "leading zeros" && departs(now, past, (a, b) => difference(share(a), share(b)), least);
  });
  if (changed.length === 0) return undefined;
  const [before, after] = [last, now].map(traitShare(changed[0]));
  const example = texts.find((text) => TRAITS[changed[0]].test(text) === after > before) ?? texts[0];
  return {
    text: `${name} has text of another kind, such as ${quoted(example)}: ${percent(before)} of its values had ${changed[0]}, and ${percent(after)} have.`,
    ...shareChart(
      "values",
      ...changed.slice(0, 6).map((trait) => shareBar(`With ${trait}`, traitShare(trait)(last), traitShare(trait)(now))),
    ),
  };
}

function otherLength({ name, now, past, isGrouped }: Texts) {
  const lengths = past.map(({ text }) => text.lengths);
  const middle = (spread: Spread) => quantile(spread, 0.5);
  const [before, after] = [middle(lengths[0]), middle(now.text.lengths)];
  // Rising ids gain a digit now and then.
  if (isGrouped || Math.abs(after - before) < Math.max(4, Math.min(before, after) / 2)) return undefined;
  if (!departs(now.text.lengths, lengths, spreadDistance, 0.85)) return undefined;
  return {
    text: `${name} has text of another length: its values had about ${counted(before, "character")}, and have ${after}.`,
    ...spreadChart("Characters", lengths[0], now.text.lengths),
  };
}
