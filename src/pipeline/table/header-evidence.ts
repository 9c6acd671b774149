import { isEmpty } from "../../formats/record.js";
import { shareOf } from "../../values/share.js";
import { nameLikeness, nameOf } from "../suggest/name-likeness.js";
import { meaningsOf, plainKey, wordsOf } from "../suggest/vocabulary.js";
import { isYear, kindOf, shapeOf } from "./cell-shape.js";
import type { ColumnProfile, Profile } from "./profile.js";

/** Evidence that is weaker than this, either way, leaves a doubt. */
export const TELLING = 1.5;

/** A header that is taken for a record shows in the rows, but a record that is taken for a header is lost. */
const LEAN = 0.3;
const MOST_COLUMNS = 200;
const SAME_WORD = 0.85;

/** Words of a header that mean no one column, and so are not in the vocabulary. */
const NAME_WORDS = new Set(
  `text label word term phrase sentence question answer source target input output prompt response content message
  author user username password field column attribute variable parameter property index tag tags level role path file
  filename domain host symbol abbreviation definition meaning translation location capital version x y
  english german french spanish italian dutch portuguese japanese chinese russian deutsch englisch francais anglais
  espanol ingles`.split(/\s+/),
);

/** What a record says in place of a figure that it lacks. */
const PLACEHOLDER = /^(unk(nown)?|missing|nil|undefined|pending|tb[acd]|not (available|applicable|known|given|set))$/i;

const isNameWord = (word: string): boolean => NAME_WORDS.has(word) || (word.length > 1 && meaningsOf(word).length > 0);

export function readsAsName(cell: string): boolean {
  const words = wordsOf(cell);
  if (cell.length > 40 || words.length > 4 || /[.!?]$/.test(cell)) return false;
  // `No` and `DE` are as likely to be values.
  if (words.length === 1 && words[0].length < 3) return /^(id|x|y)$/.test(words[0]) && !/\d/.test(cell);
  return isNameWord(plainKey(cell)) || isNameWord(words[words.length - 1] ?? "");
}

/**
 * How unlike the records below it a line is: in type, length, case or shape. Above 0 it is likelier to be a header than
 * a record.
 */
export function headerEvidence(cells: readonly string[], below: Profile): number {
  const judged = cells.slice(0, Math.min(below.width, MOST_COLUMNS)).map((cell) => cell.trim());
  const series = seriesIn(judged);
  const isEchoed = below.echoes(judged);
  const each = judged.map((cell, at) => {
    const column = below.column(at);
    if (series.has(at) && series.size > 1 && isYear(cell)) return shareOf(column.filled, isYear) > 0.5 ? -1 : 2;
    if (series.has(at)) return isLikeFigures(cell, column) ? -1 : series.size > 1 ? 2 : 1;
    if (kindOf(cell) === "blank") return blankEvidence(cell, column, at);
    if (column.filled.length === 0) return kindOf(cell) === "word" ? 1 + Number(readsAsName(cell)) : 0;
    if (kindOf(cell) === "figure") return figureEvidence(cell, column);
    return wordEvidence(cell, column, () => below.hasAlongside(cell, at) || (isEchoed && below.has(cell)));
  });
  const words = judged.filter((cell) => kindOf(cell) === "word");
  const isRepetitive = new Set(words).size < words.length;
  const evidence = each.reduce((sum, one) => sum + one, (isRepetitive ? -0.5 : 0) - LEAN);
  const isPhrase =
    isTranslation(judged) || (evidence < TELLING && /^\p{Lu}/u.test(judged[0]) && restsOnShape(judged, below));
  return isPhrase && holdsPhrases(below) ? Math.min(evidence, -LEAN) : evidence;
}

/** Two columns of phrases, as in a list of translations, where one of a single word is no rarity. */
const holdsPhrases = (below: Profile): boolean =>
  below.width === 2 &&
  [below.column(0), below.column(1)].every(
    ({ figureShare, filled }) => figureShare === 0 && filled.some((cell) => cell.includes(" ")),
  );

/** A header does not say one thing twice, as `Hello,Hallo` and `Status,Estado` do. */
const isTranslation = (cells: readonly string[]): boolean =>
  cells.length === 2 &&
  cells.every((cell) => /^\p{L}{4,}$/u.test(cell)) &&
  nameLikeness(nameOf(cells[0]), nameOf(cells[1])).score >= SAME_WORD;

/** Among nothing but words, a short phrase has the shape of a name. Then only known names leave no doubt. */
const restsOnShape = (cells: readonly string[], below: Profile): boolean =>
  cells.length <= 3 &&
  cells.every((cell, at) => below.column(at).figureShare === 0 && /^[\p{L} ]+$/u.test(cell) && !readsAsName(cell));

/** Whether only the look of its words sets a line apart: none is a known name, and none stands above figures. */
export const restsOnLooks = (cells: readonly string[], below: Profile): boolean =>
  cells
    .slice(0, MOST_COLUMNS)
    .every(
      (cell, at) => isEmpty(cell) || (kindOf(cell) === "word" && !below.column(at).isFigures && !readsAsName(cell)),
    );

/**
 * Words above figures may also be a record that has none to give, as in `Oslo,closed,closed` or `7,no signal,off`. It has
 * one word for them all, or a figure beside them, and no known name.
 */
export function mayLackFigures(line: readonly string[], below: Profile): boolean {
  const cells = line.slice(0, MOST_COLUMNS).map((cell) => cell.trim());
  const series = seriesIn(cells);
  const words = cells.filter((cell, at) => kindOf(cell) === "word" && below.column(at).isFigures);
  const repeated = words.length > 1 && new Set(words).size === 1 ? words[0] : undefined;
  const isLikeRecord = repeated !== undefined || cells.some((cell, at) => kindOf(cell) === "figure" && !series.has(at));
  return isLikeRecord && !cells.some((cell) => cell !== repeated && readsAsName(cell));
}

/** The cells that count up or down in even steps, as years and months above their columns do. */
function seriesIn(cells: readonly string[]): Set<number> {
  const found = new Set<number>();
  const isPeriod = (cell = "") =>
    /^\d{4}[-/]\d\d?([-/]\d\d?)?$|^\d\d?[./]\d\d?[./]\d{2,4}$|^\d+ ?[-–] ?\d+$/.test(cell);
  const step = (at: number) => (/^\d+$/.test(cells[at] ?? "") ? Number(cells[at + 1]) - Number(cells[at]) : Number.NaN);
  for (let at = 0; at + 1 < cells.length; at++) {
    const [one, next] = [cells[at], cells[at + 1]];
    const isPair = one !== next && ((isYear(one) && isYear(next)) || (isPeriod(one) && isPeriod(next)));
    const isRun =
      step(at) !== 0 && step(at) === step(at + 1) && (Math.abs(step(at)) === 1 || step(at) === step(at + 2));
    if (isPair || isRun) found.add(at).add(at + 1);
    if (isRun) found.add(at + 2);
  }
  const isUnnamedSeries = cells.length === 2 && cells[0] === "" && cells[1] === "0";
  if (isUnnamedSeries || (found.size === 0 && isYear(cells[cells.length - 1]))) found.add(cells.length - 1);
  return found;
}

/** Whether it has the shape of the column's figures, and about their size. */
function isLikeFigures(cell: string, { filled, shapes }: ColumnProfile): boolean {
  if (!shapes.includes(shapeOf(cell))) return false;
  const numbers = filled.map(Number).filter(Number.isFinite);
  if (numbers.length === 0 || !Number.isFinite(Number(cell))) return true;
  const [least, most] = [Math.min(...numbers), Math.max(...numbers)];
  const margin = Math.max((most - least) * (0.3 + 3 / numbers.length), Math.abs(most) * 0.1, 2);
  return Number(cell) >= least - margin && Number(cell) <= most + margin;
}

function blankEvidence(cell: string, { blankShare }: ColumnProfile, at: number): number {
  if (!isEmpty(cell)) return -1;
  // The column of the rows' own names often has none.
  return blankShare > 0 ? -0.3 : at === 0 ? 1.5 : 0.3;
}

function figureEvidence(cell: string, column: ColumnProfile): number {
  if (column.figureShare === 0) return -0.3;
  // No column of dates is called by one.
  return isLikeFigures(cell, column) ? (/\d\W\d+\W\d/.test(cell) ? -8 : -2) : -1;
}

/** `isValueNearby` says whether other columns have it as a value. */
function wordEvidence(cell: string, column: ColumnProfile, isValueNearby: () => boolean): number {
  const { filled, shapes, figureShare } = column;
  const shape = shapeOf(cell);
  const isName = readsAsName(cell);
  if (filled.includes(cell) || (figureShare === 0 && !isName && isValueNearby()))
    return isName && shareOf(filled, (one) => one === cell) < 0.1 ? 0 : -2.5;
  if (column.isFigures && PLACEHOLDER.test(cell)) return 0;
  if (column.isFigures) return /\d/.test(cell) && shapes.includes(shape) ? -1.5 : /^\W?\d/.test(cell) ? 0.5 : 3;
  if (/:\/\/|\w@\w/.test(cell) || (!isName && sharesMarkedStart(cell, filled))) return -3;
  const isPhrase = cell.includes(" ") && shareOf(filled, (text) => text.includes(" ")) > 0.3;
  // Where the cells below read as names too, as in a glossary, that says nothing.
  const asName = isName ? (isPhrase ? 1 : 2) * (1 - Math.min(shareOf(filled, readsAsName) * 3, 1)) : 0;
  const trust = Math.min(filled.length / 5, 1);
  return (
    asName +
    trust * (shapeEvidence(cell, column) + lengthEvidence(cell, filled) + figureShare) +
    setEvidence(cell, filled)
  );
}

/** `Sample` may head `Sample 1`, but what starts with `img/2024/` or `new Item(` as the cells below do is one of them. */
function sharesMarkedStart(cell: string, filled: readonly string[]): boolean {
  const start = /^.{3,30}?[./(<{=:](?=.)/.exec(cell)?.[0];
  return start !== undefined && shareOf(filled, (text) => text.startsWith(start)) > 0.7;
}

const endsSentence = (text: string): boolean => /[.!?。！？]["”»]?$/.test(text);

const TRAITS: ((text: string) => boolean)[] = [
  (text) => /\d/.test(text),
  (text) => /^\p{Lu}/u.test(text),
  (text) => /\p{Ll}/u.test(text),
  (text) => /[^\p{Script=Latin}\P{L}]/u.test(text),
  (text) => text.includes(" "),
  (text) => /[@/.]/.test(text),
  (text) => /\p{L}_\p{L}/u.test(text),
  endsSentence,
];

function shapeEvidence(cell: string, { filled, shapes }: ColumnProfile): number {
  const heads = filled.map((text) => (text.length > 200 ? text.slice(0, 100) + text.slice(-100) : text));
  const differences = TRAITS.filter((trait) => shareOf(heads, (text) => trait(text) === trait(cell)) < 0.08).length;
  if (differences > 0) return Math.min(0.5 + differences * 0.5, 2);
  if (endsSentence(cell) || /\d/.test(cell)) return -1.5;
  if (/[^\p{L} _]/u.test(cell) || cell.split(" ").length > 3) return -0.8;
  return shapes.includes(shapeOf(cell)) || cell.includes(" ") ? -0.3 : 0.2;
}

function lengthEvidence(cell: string, filled: readonly string[]): number {
  const lengths = filled.map(({ length }) => length);
  const [least, most] = [Math.min(...lengths), Math.max(...lengths)];
  if (least === most) return cell.length === least ? -1 : 1;
  return cell.length < least * 0.6 || (cell.length > most * 1.6 && cell.length < 40) ? 0.7 : 0;
}

/** A column of few values lacks its own name, and a sorted one is out of order at its header. */
function setEvidence(cell: string, filled: readonly string[]): number {
  const distinct = new Set(filled).size;
  if (filled.length >= 4 && distinct * 3 <= filled.length) return 1;
  const keys = filled.map((text) => text.slice(0, 20).toLowerCase());
  if (distinct < 5 || keys.filter((key, at) => key < keys[at - 1]).length > keys.length / 20) return 0;
  return cell.toLowerCase() <= keys[0] ? -0.7 : 0.8;
}
