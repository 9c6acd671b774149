/** All that a client can read of the database in `test/fixtures`. Links are left out, since they name the server. */
export async function readWhole(server) {
  const imports = [];
  for (const { rejectedUrl, ...fields } of await server.imports()) {
    const states = {};
    const stands = fields.status === "SUCCEEDED" || fields.status === "WARNED";
    for (const dataset of stands ? ["rivers", "bridges", "samples"] : [])
      states[dataset] = await server.rows({ dataset, asOf: fields.id });
    imports.push({ ...fields, states, rejected: rejectedUrl && (await (await server.get(rejectedUrl)).text()) });
  }
  return imports;
}

export const SAMPLES = `text,integer,decimal,boolean,date,datetime,json
"Citroën, ""C4""",9223372036854775807,18950.5,yes,2024-03-25,2024-03-25T10:30:00.250+01:00,"{""a"":[1]}"
=1+1,-7,,no,,,
bad,many,,,,,
`;
