import { writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { drop } from "../feeds/support.js";
import { until } from "../support/api.js";
import { freePort, startDaemon } from "../support/daemon.js";
import { findProgram, reportSkipped } from "../support/programs.js";
import { SECRET, startReceiver } from "../webhooks/receiver.js";
import { read } from "./pages.js";
import { scriptedPlace } from "./script.js";

const NGINX = findProgram(["nginx"], ["/usr/sbin"]);
if (!NGINX) reportSkipped("the test of docs/production.md", "nginx was not found.", "REQUIRE_NGINX");

// The machine's own users and services are left alone. All paths lie in one folder, and this test stands in for systemd
// by running the commands in the units. So the units' sandbox is checked only for its spelling.
test.skipIf(!NGINX)("the production example works, behind nginx and from its backup", async () => {
  const env: Record<string, string> = {};
  const { folder, addProgram, start, run, follow } = scriptedPlace(env);
  const [port, tlsPort, receiver] = [await freePort(), await freePort(), await startReceiver()];
  const site = `https://127.0.0.1:${tlsPort}`;
  const hashes: string[] = [];
  const localise = (code: string) =>
    code
      .replace(/(?<=[\s="])\/(etc|var|srv)\//g, `${folder}/$1/`)
      .replace(/(-o |User=)csv-intake/g, `$1${userInfo().username}`)
      .replace("whsec_$(openssl rand -base64 32)", SECRET)
      .replace(/(?<=:|: )4000/, String(port))
      .replace("listen 443", `listen 127.0.0.1:${tlsPort}`)
      .replace("https://ops.example.com", receiver.url)
      .replaceAll("https://intake.example.com", site)
      .replace("intake.example.com", "127.0.0.1")
      .replaceAll("HEX_OF_THE_TOKEN", () => hashes.shift());

  addProgram("useradd", "");
  await run(`mkdir -p etc/ssl/intake var/log/nginx var/lib/csv-intake && cd etc/ssl/intake &&
    openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -keyout privkey.pem -out fullchain.pem`);
  env.NODE_EXTRA_CA_CERTS = env.CURL_CA_BUNDLE = join(folder, "etc/ssl/intake/fullchain.pem");

  const setting = (unit: string, key: string) =>
    new RegExp(`^${key}=(.*)$`, "m").exec(read(join(folder, `etc/systemd/system/${unit}.service`)))[1];
  let server: ReturnType<typeof start>;
  async function startService() {
    server = start(`set -a; . ${setting("csv-intake", "EnvironmentFile")}; exec ${setting("csv-intake", "ExecStart")}`);
    await until(() => server.seen.stdout || server.child.exitCode !== null);
    expect(server.seen.stdout, server.seen.stderr).toContain(`:${port}`);
  }
  async function startNginx() {
    const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
      (name) => `${name}_temp_path ${folder}/${name};`,
    );
    const config = `daemon off; master_process off; pid ${folder}/nginx.pid; events {}
      http { ${temporary.join(" ")} access_log off; include ${folder}/etc/nginx/conf.d/*.conf; }`;
    writeFileSync(join(folder, "nginx.conf"), config);
    const probe = () => run(`curl -fsS ${site}/health`);
    const nginx = await startDaemon(NGINX, ["-e", "stderr", "-c", join(folder, "nginx.conf")], { probe });
    onTestFinished(() => nginx.stop());
  }
  const systemctl: Record<string, () => Promise<unknown>> = {
    "enable --now csv-intake": startService,
    "start csv-intake": startService,
    "reload nginx": startNginx,
    "enable --now csv-intake-backup.timer": async () =>
      findProgram(["systemd-analyze"]) &&
      expect(await run("systemd-analyze verify etc/systemd/system/* 2>&1")).not.toContain("csv-intake"),
    "start csv-intake-backup": () => run(setting("csv-intake-backup", "ExecStart")),
    async "stop csv-intake"() {
      // This import comes after the backup, so the restore must take it away.
      await run(
        `printf 'VIN,Make,Price\\nV1,Honda,1\\nV2,Ford,2\\n' | csv-intake load --server ${site} --token $ACME_TOKEN`,
      );
      server.child.kill("SIGTERM");
      expect(await server.ended).toMatchObject({ code: 0 });
    },
    async "reload csv-intake"() {
      drop(folder, "srv/drop/bolt/stock.csv", "VIN,Make,Price\nV3,Kia,abc\n", 100);
      writeFileSync(
        join(folder, "etc/csv-intake/settings.yaml"),
        read(join(folder, "etc/csv-intake/settings.yaml")).replace("*.csv", "stock*"),
      );
      await run(`MAINPID=${server.child.pid}; ${setting("csv-intake", "ExecReload")}`);
      await until(() => server.seen.stderr.includes("settings reloaded"));
    },
  };

  await follow(read("docs/production.md"), localise, async (code) => {
    let printed = "";
    for (const line of code.trim().split("\n")) {
      const [, action] = /^systemctl (.*)$/.exec(line) ?? [];
      if (action) await systemctl[action]();
      else printed += `${await run(line)}\n`;
    }
    for (const [, token, hash, holder] of printed.matchAll(/^(csvi_\S+).*?sha256: (\w+), \w+: (\w+)/gms)) {
      env[`${holder.toUpperCase()}_TOKEN`] = token;
      hashes.push(hash);
    }
    return printed;
  });

  const exported = `curl -sS '${site}/export.csv?provider=acme'`;
  expect(await run(`${exported} -H "Authorization: Bearer $READER_TOKEN"`)).toContain("V1,Honda,9500");
  expect(await run(exported)).toContain("UNAUTHENTICATED");
  expect(await receiver.got(1)).toMatchObject([{ type: "import.failed", data: { provider: "bolt" } }]);
  expect(read(join(folder, "var/log/nginx/csv-intake.log"))).toMatch(/GET \/export.csv 200$/m);
});
