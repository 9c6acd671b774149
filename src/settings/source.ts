import { dirname, resolve } from "node:path";
import { type Document, isCollection, isMap, isNode, isPair, isScalar, LineCounter, parseDocument, visit } from "yaml";
import { SetupError } from "../messages/errors.js";
import type { Mistake, Path } from "./explain.js";
import type { Located } from "./settings.js";

/** The text of a settings file, which knows the line of every key. */
export class SettingsSource {
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(
    text: string,
    private readonly file: string,
  ) {
    const options = { lineCounter: this.lines, merge: true, prettyErrors: false };
    this.document = parseDocument(text.replace(/\r\n?/g, "\n"), options);
    const [error] = this.document.errors;
    if (error)
      throw new SetupError(
        `${file}:${this.lines.linePos(error.pos[0]).line}: This is not valid YAML. ${error.message}.`,
      );
  }

  /** The content, with every scalar but null as the text that was written. */
  content(): unknown {
    visit(this.document, {
      Scalar(_, node, ancestors) {
        const isNullWord = ancestors.some((above) => isPair(above) && String(above.key) === "nulls");
        if (typeof node.value !== "symbol" && (node.value !== null || isNullWord)) node.value = node.source;
      },
    });
    try {
      return this.document.toJS() ?? {};
    } catch (error) {
      throw new SetupError(`${this.file}: This is not valid YAML. ${String(error)}`);
    }
  }

  /** A path in the settings is relative to their file. */
  resolve(path: string): string {
    return resolve(dirname(this.file), path);
  }

  locate(text: string, path: Path): Located {
    return { text, place: this.place(path) };
  }

  place(path: Path): string {
    let node: unknown = this.document.contents;
    let offset = 0;
    for (const step of path) {
      if (!isCollection(node)) break;
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.source === step) : undefined;
      node = isMap(node) ? pair?.value : node.items[Number(step)];
      const start = pair?.key ?? node;
      if (isNode(start)) offset = start.range?.[0] ?? offset;
    }
    const key = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`)).join("");
    return `${this.file}:${this.lines.linePos(offset).line}${key && `: ${key.slice(1)}`}`;
  }

  error(...mistakes: Mistake[]): SetupError {
    return new SetupError(mistakes.map(({ path, text }) => `${this.place(path)}: ${text}`).join("\n"));
  }

  fail(path: Path, text: string): never {
    throw this.error({ path, text });
  }
}
