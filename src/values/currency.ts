/** A currency as a cell wrote it, with its ISO code if the writing names just one. */
export interface Currency {
  readonly written: string;
  readonly code?: string;
}

/** Codes that are common units too. */
const UNITS = new Set(["KGS", "CUP"]);
let codes: Set<string> | undefined;

function isCode(word: string): boolean {
  if (!/^[A-Z]{3}$/.test(word) || UNITS.has(word)) return false;
  codes ??= new Set(Intl.supportedValuesOf("currency"));
  return codes.has(word);
}

// Letters before a sign are listed one by one, since M€ and K$ are amounts. Ft is left out, since it is also feet.
const SPELLINGS = {
  USD: "US$ $US U$S",
  CAD: "C$ CA$ $CA",
  AUD: "A$ AU$",
  NZD: "NZ$",
  HKD: "HK$",
  SGD: "S$ SG$",
  TWD: "NT$",
  BRL: "R$",
  MXN: "MX$",
  ARS: "AR$",
  CLP: "CL$",
  COP: "CO$",
  DOP: "RD$",
  JMD: "J$",
  TTD: "TT$",
  XCD: "EC$",
  EUR: "€ Euro euro Euros euros",
  GBP: "GB£",
  EGP: "E£",
  JPY: "JP¥ 円",
  CNY: "CN¥ RMB 元",
  KRW: "원",
  CHF: "Fr. Fr SFr. SFr",
  PLN: "zł",
  CZK: "Kč",
  RON: "lei",
  RUB: "руб. руб",
  INR: "Rs. Rs",
};
const NAMED = new Map(
  Object.entries(SPELLINGS).flatMap(([code, words]) => words.split(" ").map((word) => [word, code] as const)),
);

/** The currency that a word beside a number stands for, if it is one. */
export function currencyOf(word: string): Currency | undefined {
  const code = isCode(word) ? word : NAMED.get(word);
  if (code) return { written: word, code };
  return /^(?:(?![¢￠])\p{Sc}|[Kk]r\.?)$/u.test(word) ? { written: word } : undefined;
}

const signs = new Map<string, string>();

/** The sign that a currency shares with others, such as $ or kr. */
function signOf({ written, code }: Currency): string {
  if (!code) return written.normalize("NFKC").toLowerCase().replace(".", "");
  let sign = signs.get(code);
  if (sign === undefined) {
    const format = new Intl.NumberFormat("en", { style: "currency", currency: code, currencyDisplay: "narrowSymbol" });
    sign = format.formatToParts(0).find(({ type }) => type === "currency")?.value ?? code;
    signs.set(code, sign);
  }
  return sign;
}

/** `$` may be `USD` or `CAD`, but those two differ. */
export const mayBeSame = (a: Currency, b: Currency): boolean =>
  a.written === b.written || (a.code && b.code ? a.code === b.code : signOf(a) === signOf(b));
