const columns = ["Id", { name: "Count", type: "integer" }, "Note"];

/** `acme` and `bolt` send to a dataset with no key, whose table is `intake_rows_1`, and `keyed` to `intake_rows_2`. */
export const FEEDS = {
  datasets: { items: { columns }, stock: { columns, key: ["Id"] } },
  providers: {
    default: { dataset: "items" },
    acme: { name: "Acme", dataset: "items" },
    bolt: { dataset: "items" },
    keyed: { dataset: "stock" },
  },
  jobs: { shutdownSeconds: 0 },
};

export const HEADER = "Id,Count,Note\n";

/** Records whose ids count up from `from`. */
export const records = (count, from = 0, note = "plain") =>
  Array.from({ length: count }, (_, at) => `k${from + at},${from + at},${note}\n`).join("");

export const csv = (count, from, note) => HEADER + records(count, from, note);

/** Enough that both engines write some of it before the file ends. */
export const BULK = csv(12_000, 0, "x".repeat(200));

/** Numbers from 0 up to 1, the same ones for the same seed. */
export function seeded(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}
