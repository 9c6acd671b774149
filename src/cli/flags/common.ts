import { InvalidArgumentError, Option } from "commander";

export const settingsFlag = () => new Option("--settings <file>", "The settings. settings.yaml by default.");

export const databaseFlag = () =>
  new Option("--database <location>", "An SQLite path, :memory: or a postgres:// URL. Also DATABASE_URL.");

export const providerFlag = (help: string) => new Option("--provider <name>", help);

export const jsonFlag = () => new Option("--json", "Print JSON, for scripts.");

export const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;

export const wholeNumber =
  (least: number, most = Number.MAX_SAFE_INTEGER) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Give a whole number ${range}.`);
  };

export const commaList = (text: string): string[] => (text === "" ? [] : text.split(",").map((item) => item.trim()));

/** A variable that is set but empty counts as not set. */
export const variable = (name: string): string | undefined => process.env[name] || undefined;
