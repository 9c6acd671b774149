import { MODES } from "./format.js";

/** A sender's own text, which a message gives in quotes. */
const QUOTED = /(?<![\p{L}\d])'.*?'(?![\p{L}\d])/gu;
const SET_ASIDE = "\uE000";
const CAMEL_CASE = "[a-z]+[A-Z]\\w*";
const NAMES_OPTION = new RegExp(`\\b[Tt]he option \\w|\\b([Ss]et|its|an?) ${CAMEL_CASE}`);

const CLAUSES: [RegExp, string][] = [
  [/[^.]*the option mapping: .*/, ""],
  // The last of three remedies goes, so the second takes its "or". "To send some, name them, or …" has only two.
  [/(?<!\bTo [^,.]*), ([^,.]*), or [^,.]*the option \w+(?=\.)/g, ", or $1"],
  [/, as the option \w+ says/g, ""],
  [/, and maxRejected is 0/g, ", and no record may be lost"],
  [/, a loss past maxShrink, which is [\d.]*\d/g, ", which is a greater loss than is allowed"],
  [new RegExp(` \\(${CAMEL_CASE}\\)|, or raise ${CAMEL_CASE}`, "g"), ""],
  [/,? or [^,.]*the option \w+(?=\.)/g, ""],
  [/set the option \w+ or /g, ""],
  [/(: set|, with) the option [^.]*/g, ""],
  [new RegExp(`past ${CAMEL_CASE}, which is`, "g"), "past the limit of"],
  [new RegExp(`the limit ${CAMEL_CASE}`, "g"), "the limit"],
  ...Object.entries(MODES).map(([mode, { label }]): [RegExp, string] => [
    new RegExp(`(?<=\\b(as|[Aa]n?|[Tt]h(e|is)) )${mode}\\b`, "g"),
    `“${label}”`,
  ]),
];

/** A message without its advice to programmers. The page has buttons where the API has options. */
export function plainWords(text: string): string {
  const quotes: string[] = [];
  const bare = text.replace(QUOTED, (quote) => `${SET_ASIDE}${quotes.push(quote) - 1}${SET_ASIDE}`);
  return CLAUSES.reduce((rest, [clause, instead]) => rest.replace(clause, instead), bare)
    .split(/(?<=\.) /)
    .filter((sentence, at) => at === 0 || !NAMES_OPTION.test(sentence))
    .join(" ")
    .replace(new RegExp(`${SET_ASIDE}(\\d+)${SET_ASIDE}`, "g"), (_, at) => quotes[at]);
}
