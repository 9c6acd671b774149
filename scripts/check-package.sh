#!/usr/bin/env bash
# Installs the package into empty folders, from `npm pack` and from a git URL, and uses it as a newcomer would.
# The git install sees only what is committed.
#
# Where better-sqlite3 has no prebuilt binary, each of its installs compiles for over a minute, and a git install makes
# two. So its installer is handed the binary from this checkout. FULL_INSTALL=1 leaves it to fetch or compile its own.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
server=
trap '[ -z "$server" ] || kill "$server" 2>/dev/null; rm -rf "$work"' EXIT
unset DATABASE_URL HOST PORT
export npm_config_audit=false npm_config_fund=false npm_config_prefer_offline=true npm_config_loglevel=error

fail() { echo "check-package: $1" >&2; exit 1; }
expect() { grep -qF -- "$2" <<<"$3" || fail "$1: expected $2 in: ${3:0:500}"; }
version_of() { node -p "require('$root/node_modules/$1/package.json').version"; }

lend_binary() {
  local platform
  platform=$(node -p 'const isMusl = process.platform === "linux" && !process.report.getReport().header.glibcVersionRuntime;
    `node-v${process.versions.modules}-${process.platform}${isMusl ? "musl" : ""}-${process.arch}`')
  mkdir "$work/prebuilds"
  tar -czf "$work/prebuilds/better-sqlite3-v$(version_of better-sqlite3)-$platform.tar.gz" \
    -C "$root/node_modules/better-sqlite3" build/Release/better_sqlite3.node
  export npm_config_better_sqlite3_local_prebuilds="$work/prebuilds"
}

check_server() {
  local url= page asset
  "$bin" serve --database :memory: --port 0 >serve.out 2>serve.err &
  server=$!
  for _ in $(seq 300); do
    url=$(grep -o 'http://[0-9.:]*' serve.out) && break
    kill -0 "$server" 2>/dev/null || break
    sleep 0.1
  done
  [ -n "$url" ] || fail "the server did not start: $(cat serve.err)"
  expect "the notice" "shipped settings" "$(cat serve.err)"
  expect "an upload" '"status":"SUCCEEDED"' "$(curl -sS "$url/graphql" \
    -F operations='{"query":"mutation ($f: Upload!) { uploadCsv(file: $f) { status } }","variables":{"f":null}}' \
    -F map='{"0":["variables.f"]}' -F 0=@cars.csv)"
  expect "the export" "Honda" "$(curl -sS "$url/export.csv")"
  expect "load --server" "DUPLICATE" "$("$bin" load cars.csv --server "$url")"
  page=$(curl -fsS "$url/") || fail "the web page is not served"
  expect "the web page" "assets/" "$page"
  for asset in $(grep -o 'assets/[A-Za-z0-9_.-]*' <<<"$page"); do
    curl -fsS -o /dev/null "$url/$asset" || fail "$asset is not served"
  done
  kill "$server"
  wait "$server" || fail "the server did not stop cleanly"
  server=
}

check_commands() {
  "$bin" init cars.csv >/dev/null
  expect "load" "SUCCEEDED" "$("$bin" load cars.csv)"
  expect "typed rows" '"Mileage":42150' "$("$bin" export --format ndjson)"
  expect "a missing driver" "npm install nano@" "$("$bin" load cars.csv --to couchdb://127.0.0.1:1/cars 2>&1 || true)"
}

# With no skipLibCheck and no types but those of Node.js, so that a driver's type among the public ones is an error.
check_library() {
  cat >program.ts <<'PROGRAM'
import { type ImportResult, loadToTarget, openIntake } from "csv-intake";
import { createClient } from "csv-intake/client";

const intake = await openIntake({ settings: "settings.yaml", database: ":memory:" });
const result: ImportResult = await intake.load("cars.csv");
await intake.close();
const sent = await loadToTarget("cars.csv", { modes: ["APPEND"], write: async () => [] });
console.log(result.status, sent.writtenCount, typeof createClient);
PROGRAM
  node_modules/.bin/tsc --strict --module nodenext --target es2022 --types node program.ts
  expect "the library" "SUCCEEDED 3 function" "$(node program.js)"
}

check_install() {
  echo "Installing from $1"
  mkdir "$work/$1"
  cd "$work/$1"
  echo '{ "private": true, "type": "module", "allowScripts": { "better-sqlite3": true } }' >package.json
  npm install "$2" "typescript@$(version_of typescript)" "@types/node@$(version_of @types/node)"
  bin=$PWD/node_modules/.bin/csv-intake
  cp "$root/examples/default.csv" cars.csv
  check_server
  check_commands
  check_library
}

[ -n "${FULL_INSTALL:-}" ] || lend_binary
(cd "$root" && npm pack --pack-destination "$work" >/dev/null)
check_install pack "$(echo "$work"/csv-intake-*.tgz)"

# A repository of its own, since a shallow or detached checkout cannot be cloned as it is.
git init --quiet "$work/repository"
git -C "$root" archive HEAD | tar -x -C "$work/repository"
git -C "$work/repository" add --all
git -C "$work/repository" -c user.name=check -c user.email=check@example.com commit --quiet --message "Check"
check_install git "git+file://$work/repository"
echo "The package works from both."
