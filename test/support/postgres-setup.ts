import { startPostgres } from "./postgres.js";

export default async function setup({ provide }) {
  const own = process.env.TEST_DATABASE_URL ? undefined : await startPostgres(["fsync=off"]);
  provide("postgresUrl", process.env.TEST_DATABASE_URL ?? own.url);
  return () => own?.stop();
}
