import { once } from "node:events";
import { createWriteStream, existsSync } from "node:fs";
import { join } from "node:path";

export const COLUMNS = [
  "UUID",
  "VIN",
  "Make",
  "Model",
  "Mileage",
  "Year",
  "Price",
  "Zip Code",
  "Create Date",
  "Update Date",
];

const MAKES = ["Honda", "Toyota", "Ford", "Chevrolet", "Volkswagen", "Citroën", "Ram", "Hyundai", "Subaru", "Nissan"];
const MODELS = ["Accord", "Corolla", "F-150", "Silverado", "Golf", "Outback", "Elantra", "Altima"];
const QUOTED_MODELS = ["C4, Grand", '1500 "Big Horn"'];

/** A number below `limit` that depends on nothing but the row and the field, so that every run gets the same file. */
export function pick(row, field, limit) {
  let bits = Math.imul(row + 1, 0x9e3779b1) ^ Math.imul(field + 1, 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
  bits = Math.imul(bits ^ (bits >>> 13), 0x297a2d39);
  return ((bits ^ (bits >>> 16)) >>> 0) % limit;
}

const DAYS = Array.from({ length: 1500 }, (_, day) => new Date(Date.UTC(2020, 0, 1 + day)).toISOString().slice(0, 10));

/** One vehicle. VINs are unique and in no order. Another `version` has another mileage and price. */
export function vehicle(row, version) {
  const hex = (field) =>
    pick(row, field, 2 ** 32)
      .toString(16)
      .padStart(8, "0");
  const letters = (number, length) => number.toString(36).toUpperCase().padStart(length, "0");
  return [
    `${hex(0)}-${hex(1).slice(0, 4)}-${hex(1).slice(4)}-${hex(2).slice(0, 4)}-${hex(2).slice(4)}${hex(3)}`,
    letters(pick(row, 4, 36 ** 6), 6) + letters(pick(row, 5, 36 ** 5), 5) + letters(row, 6),
    MAKES[pick(row, 6, MAKES.length)],
    row % 5 === 0 ? QUOTED_MODELS[pick(row, 7, 2)] : MODELS[pick(row, 7, MODELS.length)],
    String(pick(row, 8, 200_000) + version),
    String(1995 + pick(row, 9, 30)),
    ((100_000 + pick(row, 10, 5_000_000)) / 100 + version).toFixed(2),
    String(pick(row, 11, 100_000)).padStart(5, "0"),
    DAYS[pick(row, 12, DAYS.length)],
    DAYS[pick(row, 13, DAYS.length)],
  ];
}

/** A vehicle as it is on one of the first hundred nights. Each night another 1% of the rows change, a tenth of them to new vehicles. */
function onNight(row, night) {
  const changesOn = 1 + pick(row, 14, 100);
  if (changesOn > night) return vehicle(row, 0);
  return pick(row, 15, 10) === 0 ? vehicle(row + 1e9, 0) : vehicle(row, changesOn);
}

const quote = (cell) => `"${cell.replaceAll('"', '""')}"`;
const plain = (cells, delimiter = ",") =>
  cells.map((cell) => (cell.includes(delimiter) || cell.includes('"') ? quote(cell) : cell)).join(delimiter);
const grouped = (digits) => digits.replace(/\B(?=(\d{3})+$)/g, ".");
const dotted = (day) => day.split("-").reverse().join(".");

const SPELLINGS = {
  plain: (cells) => plain(cells),
  quoted: (cells) => cells.map(quote).join(),
  european([uuid, vin, make, model, mileage, year, price, zip, created, updated]) {
    const amount = `${grouped(price.slice(0, -3))},${price.slice(-2)} €`;
    return plain([uuid, vin, make, model, grouped(mileage), year, amount, zip, dotted(created), dotted(updated)], ";");
  },
  bad: (cells) => plain(cells.with(4, "lots")),
  spotty: (cells, at) => plain(at % 100 === 50 ? cells.with(4, "lots") : cells),
  openQuote: (cells) => cells.with(3, '"Accord').join(),
  wide: (cells) => plain(Array.from({ length: 200 }, (_, at) => cells[2 + (at % 8)])),
};

export const wideColumns = Array.from({ length: 200 }, (_, at) => `${COLUMNS[2 + (at % 8)]} ${at}`);

/** Writes a file of vehicles into the folder, unless it is there already, and gives its path. */
export async function vehicleFile(
  folder,
  rows,
  spelling = "plain",
  { version = 0, from = 0, shuffled = false, night = 0 } = {},
) {
  const path = join(folder, `${spelling}-${rows}-${version}-${from}-${shuffled}-${night}.csv`);
  if (existsSync(path)) return path;
  const file = createWriteStream(path, { flush: true });
  let text = `${(spelling === "wide" ? wideColumns : COLUMNS).join(spelling === "european" ? ";" : ",")}\n`;
  for (let at = 0; at < rows; at++) {
    // 611,953 is prime, so this visits every row once.
    const row = from + (shuffled ? (at * 611_953) % rows : at);
    text += `${SPELLINGS[spelling](night > 0 ? onNight(row, night) : vehicle(row, version), at)}\n`;
    if (text.length < 1 << 20) continue;
    if (!file.write(text)) await once(file, "drain");
    text = "";
  }
  await once(file.end(text), "close");
  return path;
}
