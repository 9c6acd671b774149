/** A language's letters past ASCII, the commonest first, and the code pages in which its files come. */
export interface Alphabet {
  readonly letters: string;
  readonly encodings: readonly string[];
  /** How much rarer its files are than the usual ones, in the units of `word-cost.ts`. */
  readonly rarity: number;
  /** Finds its own letters where it never writes them. */
  readonly misplaced?: RegExp;
}

const WESTERN = ["windows-1252", "macintosh", "cp850"];
const CENTRAL = ["windows-1250", "iso-8859-2", "cp852"];

const language = (letters: string, encodings: readonly string[], rarity = 0): Alphabet => ({
  letters,
  encodings,
  rarity,
});

export const ALPHABETS: readonly Alphabet[] = [
  language("éèàêçôîâùûïëœü", WESTERN), // French
  language("üäößé", WESTERN), // German
  language("óíáéñúü", WESTERN), // Spanish
  { ...language("ãçáéíóêõúâôà", WESTERN), misplaced: /õ(?!e)|ã(?=[^eiosz\P{L}])/giu }, // Portuguese
  language("àèùòéì", WESTERN), // Italian
  language("ëéïèöü", WESTERN, 1), // Dutch
  language("éàóèíòçúïü", WESTERN, 1), // Catalan
  language("äöåé", WESTERN), // Swedish and Finnish
  language("øåæé", WESTERN), // Danish and Norwegian
  language("ðíáóþæöúéý", WESTERN, 3), // Icelandic
  language("äõüöšž", ["windows-1252"], 3), // Estonian
  language("łęąóżśćńź", CENTRAL), // Polish
  language("íáěéřýčžšůúňťďó", CENTRAL), // Czech
  language("áíčýéžšúťľóňôďäĺŕ", CENTRAL, 1), // Slovak
  language("éáöóőüíúű", CENTRAL), // Hungarian
  language("čšćžđ", CENTRAL, 1), // Croatian and Slovene
  language("ăţşîâ", CENTRAL, 1), // Romanian
  language("ıüşçğöİâî", ["windows-1254"]), // Turkish
  language("ėšųįžąūčę", ["windows-1257"], 1), // Lithuanian
  language("āēīšūņļžķģč", ["windows-1257"], 1), // Latvian
  language("оаеинтрслвкмдпуяыгзбійчьхжшюцщфэєїъёјљњћђџґў", ["windows-1251", "koi8-r", "cp866"]), // Those written in Cyrillic
  language("αοιετνρσκπμλςυηάίόέδγωήύχθφώβξζψϊϋΐ", ["windows-1253"]), // Greek
];

/** Lists of names mix the western languages, so this reading is judged by no one alphabet too. */
export const ANY_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýßœšž";
