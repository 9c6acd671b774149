import { startPgBouncer, startPostgres } from "./postgres.js";

export default async function setup({ provide }) {
  const postgres = await startPostgres(["fsync=off"]);
  const pooler = await startPgBouncer(postgres.url);
  provide("postgresUrl", pooler.url);
  provide("directPort", postgres.port);
  return () => pooler.stop().then(postgres.stop);
}
