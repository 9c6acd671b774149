import { pick } from "../files.js";

// Seeded feeds of varied shapes. A feed has `columns`, a `mode`, perhaps a `key`, and `rowsOn(night)`.

const day = (days) => new Date(Date.UTC(2024, 0, 1 + days)).toISOString().slice(0, 10);
const normal = (draw) => Math.sqrt(-2 * Math.log(1 - draw(1))) * Math.cos(2 * Math.PI * draw(2));
const round = (number, decimals = 0) => Number(number.toFixed(decimals));
const SYLLABLES = "ka lo mi ren tu sha bel or vin da es qui no fa gri pe lan yo cor zu".split(" ");

function word(number, salt) {
  const syllables = Array.from({ length: 2 + pick(number, salt, 3) }, (_, at) => pick(number * 7 + at, salt, 12));
  const text = syllables.map((index) => SYLLABLES[(index + salt) % SYLLABLES.length]).join("");
  return text[0].toUpperCase() + text.slice(1);
}

/** Each gives a value from a row's own random numbers, its id, the night on which it came, and tonight. */
const COLUMNS = {
  price: ["decimal", ({ draw, night }) => round(Math.exp(4 + normal(draw)) * 1.02 ** night, 2)],
  revenue: ["integer", ({ draw }) => round(Math.exp(8 + 3 * normal(draw)))],
  distance: ["integer", ({ draw, age }) => round(draw(1) * 150_000) + age * 40],
  balance: ["decimal", ({ draw }) => round(300 + normal(draw) * 400, 2)],
  reading: ["decimal", ({ tonight, night }) => round(12 + 6 * Math.sin(night / 2) + 4 * normal(tonight), 1)],
  quantity: ["integer", ({ tonight }) => Math.floor(-Math.log(1 - tonight(1)) * 3)],
  refund: ["decimal", ({ draw }) => (draw(3) < 0.85 ? 0 : round(Math.exp(3 + normal(draw)), 2))],
  discount: ["decimal", ({ tonight }) => (tonight(3) < 0.9 ? null : round(tonight(1) * 30, 1))],
  daysListed: ["integer", ({ age }) => age + 1],
  serial: ["integer", ({ id }) => id + 1],
  year: ["integer", ({ draw }) => 1995 + Math.floor(draw(1) * 30)],
  created: ["date", ({ draw, came }) => day(came - Math.floor(draw(1) * 200))],
  exported: ["date", ({ night }) => day(night)],
  seen: [
    "datetime",
    ({ tonight, night }) => new Date(Date.UTC(2024, 0, 1 + night) + round(tonight(1) * 86e6)).toISOString(),
  ],
  isActive: ["boolean", ({ draw }) => Number(draw(1) < 0.7)],
  isFlagged: ["boolean", ({ tonight }) => Number(tonight(1) < 0.02)],
  status: ["text", ({ draw }) => ["new", "used", "certified", "on hold"][Math.floor(draw(1) ** 2 * 4)]],
  region: ["text", ({ id }) => word(Math.floor(id / 400), 3)],
  city: ["text", ({ draw }) => word(Math.floor(draw(1) ** 3 * 300), 5)],
  surname: ["text", ({ id }) => word(id, 11)],
  email: ["text", ({ id }) => `${word(id, 2).toLowerCase()}@example.com`],
  zip: ["text", ({ draw }) => String(Math.floor(draw(1) * 99_000) + 500).padStart(5, "0")],
  note: [
    "text",
    ({ draw, id }) =>
      draw(1) < 0.7
        ? null
        : [1, 2, 3, 4]
            .slice(draw(2) * 4)
            .map((at) => word(id + at, at))
            .join(" "),
  ],
};

const SIZES = {
  steady: (night, seed) => 0.97 + pick(night, seed, 60) / 1000,
  growing: (night) => 1.08 ** night,
  noisy: (night, seed) => 0.8 + pick(night, seed, 400) / 1000,
};

export function feedOf(seed) {
  const choose = (salt, list) => list[pick(seed, salt, list.length)];
  const names = Object.keys(COLUMNS).filter((_, at) => pick(seed, 100 + at, 5) < 2);
  const [mode, isKeyed] = choose(1, [["replace"], ["replace", true], ["sync", true], ["append"], ["upsert", true]]);
  const usualSize = choose(2, [40, 80, 200, 500, 3000]);
  const sizeOn = (night) => Math.round(usualSize * choose(3, Object.values(SIZES))(night, seed));
  const churn = Math.ceil(usualSize * choose(4, [0.01, 0.05, 0.2]));
  const firstOn = (night) => (night === 0 ? 0 : firstOn(night - 1) + (mode === "append" ? sizeOn(night - 1) : churn));
  const rowOf = (id, night) => {
    const came = mode === "append" ? night : Math.min(night, Math.floor((id - usualSize) / churn));
    const cells = names.map((name, at) => {
      const draw = (salt) => pick(id, seed * 1000 + at * 10 + salt, 1e6) / 1e6;
      const tonight = (salt) => draw(salt + 1e6 * (night + 1));
      return COLUMNS[name][1]({ id, night, came, age: night - came, draw, tonight });
    });
    return [`K${id + 1}`, ...cells];
  };
  return {
    mode,
    key: isKeyed ? ["id"] : undefined,
    columns: [{ name: "id", type: "text" }, ...names.map((name) => ({ name, type: COLUMNS[name][0] }))],
    rowsOn(night) {
      const first = firstOn(night);
      return Array.from({ length: sizeOn(night) }, (_, at) => rowOf(first + at, night));
    },
  };
}
