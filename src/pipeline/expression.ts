import type { ASTNode, Environment } from "@marcbachmann/cel-js";
import { SetupError, textOf } from "../messages/errors.js";
import { quoted } from "../messages/message.js";
import type { Located } from "../settings/settings.js";
import { Conventions, type DecimalMark } from "../values/conventions.js";
import { parseDecimal } from "../values/number.js";

/** What an expression sees. */
export interface Cells {
  readonly csv: readonly string[];
  readonly record: ReadonlyMap<string, string>;
  /** The option, or empty. What the file shows may come too late to go by. */
  readonly _decimalMark: string;
}

export interface Expression {
  readonly text: string;
  /** The names that it reads from `record`. */
  readonly names: readonly string[];
  /** How many cells it reads from `csv`. */
  readonly reach: number;
  /** Whether it reads `record` at all, which is then worth building. */
  readonly usesRecord: boolean;
  run(cells: Cells): unknown;
}

let environment: Promise<Environment> | undefined;

async function celEnvironment(): Promise<Environment> {
  const cel = await import("@marcbachmann/cel-js");
  return new cel.Environment({ homogeneousAggregateLiterals: false, enableOptionalTypes: true })
    .registerVariable("csv", "list<string>")
    .registerVariable("record", "map<string, string>")
    .registerVariable("_decimalMark", "string")
    .registerFunction("_figures(dyn, string): dyn", figuresOf);
}

/** Text on its way to `int()` or `double()`. The library would read `''` as 0, `0x10` as 16, and `42.000` always as 42. */
function figuresOf(value: unknown, decimalMark: string): unknown {
  if (typeof value !== "string") return value;
  if (value === "") throw new Error("an empty cell is not a number");
  const isPlain = decimalMark === "," ? /^[+-]?\d+$/ : /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
  if (isPlain.test(value)) return value;
  const parsed = decimalMark && parseDecimal(value, new Conventions({ decimalMark: decimalMark as DecimalMark }).of());
  if (typeof parsed === "number") return String(parsed);
  throw new Error(`${quoted(value)} is not a ${decimalMark ? "number" : "plain number, and decimalMark is not set"}`);
}

function nodesIn(part: unknown): ASTNode[] {
  if (Array.isArray(part)) return part.flatMap(nodesIn);
  const node = part as ASTNode | null;
  return node?.op ? [node, ...nodesIn(node.args)] : [];
}

/** The library lets nothing replace its conversions, so their arguments are wrapped in `_figures`. */
function withCheckedNumbers(text: string, ast: ASTNode): string {
  const pieces = text.split("");
  for (const { op, args, start, end } of nodesIn(ast)) {
    if (op !== "call" || !["int", "uint", "double"].includes(args[0])) continue;
    pieces[start + args[0].length - 1] += "(_figures";
    pieces[end - 1] = ", _decimalMark))";
  }
  return pieces.join("");
}

/** CEL's errors go on to draw the expression, which a one-line message has no room for. */
export const expressionFault = (error: unknown): string => textOf(error).split("\n")[0];

export async function compileExpression({ text, place }: Located, isCondition: boolean): Promise<Expression> {
  environment ??= celEnvironment();
  const cel = await environment;
  const { valid, type, error } = cel.check(text);
  if (!valid) {
    throw new SetupError(
      `${place}: ${expressionFault(error)}. An expression is CEL over \`csv\` and \`record\`, and text in it needs quotes of its own.`,
    );
  }
  if (isCondition && type !== "bool" && type !== "dyn") {
    throw new SetupError(`${place}: This must give true or false, such as csv[0] == 'a', but it gives ${type}.`);
  }
  const names = [...text.matchAll(/\brecord(?:\.\??(\w+)\b(?!\()|\[\??(["'])(.*?)\2\])/g)].map(
    (match) => match[1] ?? match[3],
  );
  const indexes = [...text.matchAll(/\bcsv\[(\d+)\]/g)].map((match) => Number(match[1]));
  return {
    text,
    names,
    reach: Math.max(-1, ...indexes) + 1,
    usesRecord: /\brecord\b/.test(text),
    run: cel.parse(withCheckedNumbers(text, cel.parse(text).ast)),
  };
}
