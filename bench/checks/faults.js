// Faults to plant in a night's rows. Each gives `{ rows, kind }`, or nothing if the feed has no place for it.

const isNumber = ({ type }) => type === "integer" || type === "decimal";
const isText = ({ type }) => type === "text";
const isWholeStock = ({ mode }) => mode === "replace" || mode === "sync";

/** One of the columns, outside the key, that at least half the rows fill with a few different values. */
function columnFor({ feed, rows, choose }, fits = () => true) {
  const fitting = feed.columns.flatMap((column, at) => {
    const values = rows.map((row) => row[at]).filter((value) => value !== null && value !== 0);
    const isRich = values.length >= rows.length / 2 && new Set(values).size >= 3;
    return isRich && !feed.key?.includes(column.name) && fits(column, values, at) ? [at] : [];
  });
  return choose(fitting);
}

const inColumn = (kind, fits, change) => (night) => {
  const at = columnFor(night, (column, values) => fits(column, values, night.feed));
  if (at === undefined) return undefined;
  const { type } = night.feed.columns[at];
  const values = night.rows.map((row) => row[at]).filter((value) => value !== null);
  const changed = (value, index) => {
    const result = value === null ? null : change(value, values, index);
    if (typeof result !== "number") return result;
    return type === "integer" ? Math.round(result) : Number(result.toPrecision(12));
  };
  return { kind, at, rows: night.rows.map((row, index) => row.with(at, changed(row[at], index))) };
};

const any = () => true;
const hasZeros = (column, values) => isText(column) && values.filter((text) => /^0\d+$/.test(text)).length >= 3;
const medianLength = (values) => values.map(({ length }) => length).sort((a, b) => a - b)[values.length >> 1];

export const FAULTS = {
  "cut off": ({ feed, rows }) => isWholeStock(feed) && { kind: "ROW_COUNT", rows: rows.slice(0, rows.length * 0.3) },
  "four times the rows": ({ feed, rows }) =>
    isWholeStock(feed) && !feed.key && { kind: "ROW_COUNT", rows: [rows, rows, rows, rows].flat() },
  empty: inColumn("EMPTIED_COLUMN", any, () => null),
  "mostly empty": inColumn("EMPTIED_COLUMN", any, (value, _, index) => (index % 10 === 0 ? value : null)),
  "one value": inColumn("EMPTIED_COLUMN", any, (_, values) => values[0]),
  cents: inColumn("SCALE", isNumber, (value) => value * 100),
  tenfold: inColumn("SCALE", isNumber, (value) => value * 10),
  thousands: inColumn(
    "SCALE",
    ({ type }) => type === "decimal",
    (value) => value / 1000,
  ),
  "flipped sign": inColumn("SCALE", isNumber, (value) => -value),
  kilometres: inColumn(
    "SCALE",
    (column, _, { key }) => key && isNumber(column),
    (value) => value * 1.609,
  ),
  "day for month": inColumn(
    "DAY_MONTH_SWAP",
    ({ type }, _, { key }) => key && type === "date",
    (day) => (day.slice(8) > "12" ? day : day.replace(/-(..)-(..)/, "-$2-$1")),
  ),
  "lost zeros": inColumn("SHAPE", hasZeros, (text) => text.replace(/^0+(?=\d)/, "")),
  "cut short": (night) => {
    let limit;
    const cut = (text, values) => {
      limit ??= Math.ceil(medianLength(values) * 0.6);
      return text.slice(0, limit).trim();
    };
    return inColumn("SHAPE", (column, values) => isText(column) && medianLength(values) >= 5, cut)(night);
  },
  "codes for words": inColumn(
    "SHAPE",
    (column, values) => isText(column) && values.every((text) => /\p{L}/u.test(text)),
    (text) => String(text.length * 131 + text.charCodeAt(text.length - 1)),
  ),
  swapped(night) {
    const { feed, rows } = night;
    const partnerOf = (at) => columnFor(night, ({ type }, _, other) => other !== at && type === feed.columns[at].type);
    const at = columnFor(night, (_, __, position) => partnerOf(position) !== undefined);
    if (at === undefined) return undefined;
    const to = partnerOf(at);
    return { kind: "SWAPPED_COLUMNS", at, to, rows: rows.map((row) => row.with(at, row[to]).with(to, row[at])) };
  },
  "another's keys": ({ feed, rows }) =>
    isWholeStock(feed) &&
    feed.key && { kind: "NEW_KEYS", rows: rows.map((row) => row.with(0, row[0].replace("K", "Q"))) },
  "an old file": ({ feed, number }) =>
    isWholeStock(feed) && number > 1 && { kind: "STALE", rows: feed.rowsOn(number - 2) },
};
