import { createClient, paginate } from "csv-intake/client";
import { CheapVehiclesDocument } from "./generated.js";

const [url, file] = process.argv.slice(2);
const client = createClient({ url, token: process.env.CSV_INTAKE_TOKEN });

const { status, rowCount, error } = await client.uploadCsv(file);
console.log(error?.text ?? `${status}: ${rowCount} rows`);

const vehicles = paginate(
  async (after) => (await client.request(CheapVehiclesDocument, { below: 20_000, after })).vehicles,
);

// These have the types of the columns in settings.yaml, and a misspelled one does not compile.
for await (const { vin, make, price } of vehicles) console.log(vin, make?.toUpperCase(), price?.toFixed(2));
