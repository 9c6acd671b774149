export const COLUMNS = [
  "VIN",
  "Make",
  "Model",
  "Zip",
  { name: "Mileage", type: "integer" },
  { name: "Price", type: "decimal" },
  { name: "Listed", type: "date" },
  { name: "Updated", type: "date" },
];

const MAKES = ["Honda", "Ford", "Toyota", "Volkswagen", "Kia", "Mercedes-Benz"];
const MODELS = [
  "Accord",
  "Focus Estate",
  "Corolla",
  "Golf",
  "Sportage",
  "Sprinter Panel Van",
  "Civic",
  "Transit Custom",
];

const day = (days: number) => new Date(Date.UTC(2024, 0, 1 + days)).toISOString().slice(0, 10);

/** A number below `limit` that follows from a car's number and a salt alone. */
const pick = (car: number, salt: number, limit: number) =>
  Math.floor((Math.abs(Math.sin(car * 12.9898 + salt * 78.233) * 43_758.5453) % 1) * limit);

const car = (number: number) => ({
  VIN: `WVW${String(number).padStart(8, "0")}`,
  Make: MAKES[pick(number, 1, MAKES.length)],
  Model: MODELS[pick(number, 2, MODELS.length)],
  Zip: String(1000 + pick(number, 3, 98_000)).padStart(5, "0"),
  Mileage: 5000 + pick(number, 4, 150_000),
  Price: 8000 + pick(number, 5, 500) * 50,
  Listed: day(pick(number, 6, 300)),
  Updated: day(pick(number, 6, 300) + 1 + pick(number, 7, 9)),
});

export type Car = ReturnType<typeof car>;

/** A dealer's cars on a night. Each night a few of the oldest are sold, and as many new ones come. */
export const stock = (night: number, size = 200): Car[] => Array.from({ length: size }, (_, at) => car(night * 5 + at));

export const changed = (cars: Car[], change: (car: Car) => object) => cars.map((one) => ({ ...one, ...change(one) }));

export const csv = (rows: object[]) => `${[Object.keys(rows[0]), ...rows.map(Object.values)].join("\n")}\n`;

export const inCents = (cars: Car[]) => changed(cars, ({ Price }) => ({ Price: Price * 100 }));
