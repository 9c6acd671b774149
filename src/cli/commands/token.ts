import { randomBytes } from "node:crypto";
import { type Command, Option } from "commander";
import { badInput } from "../../messages/errors.js";
import { hashToken } from "../../server/authenticate.js";
import { examples, jsonFlag, providerFlag } from "../flags/common.js";
import { print, printJson } from "../output/print.js";
import { yamlText } from "../output/yaml-text.js";

interface Flags {
  readonly provider?: string;
  readonly role?: "admin" | "reader";
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .addOption(providerFlag("For this provider, who may load and read only its own rows.").conflicts("role"))
    .addOption(
      new Option("--role <role>", "For one who may do, or only read, everything.").choices(["admin", "reader"]),
    )
    .addOption(jsonFlag())
    .addHelpText("after", examples("csv-intake token --provider acme", "csv-intake token --role admin"))
    .action(makeToken);
}

function makeToken({ provider, role, json }: Flags): void {
  if (!provider?.trim() && !role) throw badInput("Say whom it is for: --provider NAME, or --role admin or reader.");
  // The prefix keeps a token from starting with a dash, and lets a scanner find one that has leaked.
  const token = `csvi_${randomBytes(32).toString("base64url")}`;
  const sha256 = hashToken(token);
  const holder = provider ? `provider: ${yamlText(provider)}` : `role: ${role}`;
  if (json) printJson({ token, sha256, provider, role });
  else
    print([
      token,
      "",
      "# The token above is shown only now. Add its hash to the settings, and have the server reload them:",
      "auth:",
      "  tokens:",
      `    - { sha256: ${sha256}, ${holder} }`,
    ]);
}
