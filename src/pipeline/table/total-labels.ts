import type { Grid } from "../../formats/csv/grid.js";

/** These may also be a name, such as an oil company's, or a category in a table of statistics. */
const TOTALS = `total,totals,totale,totali,totaal,totalt,totaux,totales,sum,summe,summen,summa,somme,suma,soma,gesamt,
insgesamt,razem,celkem,yhteensä,toplam,итого,всего,合計,合计,总计,總計,합계`.split(/,\s*/);

/** These are never anything else. */
const SUMS = `subtotal,subtotals,sub-total,sub total,subtotale,subtotaal,grand total,grand totals,total general,
total général,total geral,totale generale,sous-total,zwischensumme,gesamtsumme,gesamtergebnis,endsumme,eindtotaal,小計,
小计`.split(/,\s*/);

const MEANS = ["average", "mean", "durchschnitt", "mittelwert", "moyenne", "promedio", "gemiddelde"];

const WORDS = [...SUMS, ...TOTALS, ...MEANS];
const LONGEST_LABEL = 80;
const STARTS = new RegExp(`^(${WORDS.join("|")})(?![\\p{L}\\p{N}_])`, "iu");
const ENDS = / (total|subtotal|ergebnis)$/i;

/** `sum`, `word` and `mean` are the whole cell, and a `phrase` has more, as `Total North` and `Total Wine` do. */
export type TotalLabel = "sum" | "word" | "mean" | "phrase";

export function totalLabel(cell: string): TotalLabel | undefined {
  if (cell.length > LONGEST_LABEL) return undefined;
  const text = cell.trim();
  if (!STARTS.test(text)) return ENDS.test(text) ? "phrase" : undefined;
  const bare = text.replace(/\s*[:.]$/, "").toLowerCase();
  if (MEANS.includes(bare)) return "mean";
  return SUMS.includes(bare) ? "sum" : TOTALS.includes(bare) ? "word" : "phrase";
}

/** Two ASCII bytes as one number, whatever their case. */
const pairAt = (bytes: Uint8Array, at: number): number => ((bytes[at] << 8) | bytes[at + 1] | 0x2020) & 0xffff;

const FIRST_PAIRS = new Uint8Array(0x10000);
for (const word of WORDS)
  for (const spelling of [word, word.toUpperCase()]) FIRST_PAIRS[pairAt(Buffer.from(spelling), 0)] = 1;
const LAST_PAIRS = ["al", "is"].map((end) => pairAt(Buffer.from(end), 0));

/** Whether a cell of a grid may be a label. This runs for every record, and rules most out by four of their bytes. */
export function mayBeTotalLabel({ bytes, starts, ends }: Grid, cell: number): boolean {
  const last = pairAt(bytes, ends[cell] - 2);
  return FIRST_PAIRS[pairAt(bytes, starts[cell])] === 1 || last === LAST_PAIRS[0] || last === LAST_PAIRS[1];
}
