import type { Command } from "commander";
import type { Feed } from "../../library/feed-types.js";
import { examples, jsonFlag } from "../flags/common.js";
import { print, printJson, table, timeText } from "../output/print.js";
import { addPlaceFlags, atPlace, type PlaceFlags } from "../place/place.js";

export function define(command: Command): void {
  addPlaceFlags(command)
    .addOption(jsonFlag())
    .addHelpText("after", examples("csv-intake feeds", "csv-intake feeds --server https://intake.example.com --json"))
    .action(async (flags: PlaceFlags & { json?: boolean }) => {
      const feeds = await atPlace(flags, (place) => place.feeds());
      if (flags.json) printJson(feeds);
      else
        print([
          ...tableOf(feeds),
          ...feeds.flatMap(({ id, inbox }) => (inbox?.error ? `${id}: ${inbox.from}: ${inbox.error}` : [])),
        ]);
    });
}

const stateOf = ({ late, failing, heldCount, deliveredAt }: Feed): string =>
  [late && "late", failing && "failing", heldCount > 0 && "held"].filter(Boolean).join(", ") ||
  (deliveredAt ? "ok" : "no file yet");

const tableOf = (feeds: readonly Feed[]): string[] =>
  table([
    ["PROVIDER", "STATE", "DELIVERED", "NEXT DUE", "ROWS", "LAST FILE"],
    ...feeds.map((feed) => [
      feed.id,
      stateOf(feed),
      timeText(feed.deliveredAt),
      timeText(feed.nextDue),
      String(feed.lastImport?.rowCount ?? "-"),
      feed.lastImport?.fileName ?? "-",
    ]),
  ]);
