import { expect, test } from "vitest";
import { stringify } from "yaml";
import { cars, drop, withInbox } from "../feeds/support.js";
import { startServer } from "../support/server.js";
import { startReceiver } from "../webhooks/receiver.js";
import { workplace } from "./run.js";

test("fetch loads what is new and sends the webhooks, and feeds and webhooks show that", async () => {
  const receiver = await startReceiver();
  const settings = withInbox({ from: "in" }, {}, { webhooks: [receiver.webhook] });
  const { run, folder } = workplace({ "settings.yaml": stringify(settings) });
  drop(folder, "in/good.csv", cars(2), 20);
  drop(folder, "in/bad.csv", "VIN,Price\nv,abc\n", 10);
  expect(await run("fetch")).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^acme: good.csv: Import 1 SUCCEEDED.*\nacme: bad.csv: Import 2 FAILED/),
  });
  expect(receiver.events.map(({ type }) => type).sort()).toEqual(["import.failed", "import.landed"]);
  const again = await run("fetch --provider ACME", "", { NODE_DEBUG: "esm,module" });
  expect(again).toMatchObject({ code: 0, stdout: "acme: There is nothing new in in.\n" });
  const loaded = ["fastest-levenshtein", "ssh2", "aws4fetch", "croner"].filter((name) =>
    again.stderr.includes(`/${name}/`),
  );
  expect(loaded).toEqual(["fastest-levenshtein"]);
  expect(await run("fetch --provider default")).toMatchObject({ code: 2, stderr: expect.stringMatching(/no `inbox`/) });
  expect((await run("feeds")).stdout).toMatch(/^acme +failing +\S+Z +- +2 +good.csv$/m);

  const { url } = await startServer(settings, { folder, database: `${folder}/data/intake.db` });
  const [feeds, listed, resent, later] = await Promise.all(
    ["feeds", "webhooks --limit 1", "webhooks --resend 1", "imports --since 2999-01-01"].map((line) =>
      run(`${line} --server ${url}`),
    ),
  );
  expect(feeds.stdout).toMatch(/^acme +failing +\S+Z +- +2 +good.csv$/m);
  expect(listed.stdout).toMatch(/^ID .*\n2 +\S+ +import.failed +acme +2 +DELIVERED +1 +http\S+\n$/);
  expect(resent.stdout).toMatch(/^Delivery 1 is due again/);
  expect(later.stdout).toBe("There are no imports to list.\n");
  await receiver.got(3);
});
