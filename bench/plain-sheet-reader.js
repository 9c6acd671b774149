// Iterates a workbook of the benchmark as a short program on yauzl and saxen would. It is the peer if Python is missing.
import { Parser } from "saxen";
import { openPromise } from "yauzl";

const zip = await openPromise(process.argv[2], { autoClose: false });
const entries = new Map();
for await (const entry of zip.eachEntry()) entries.set(entry.fileName, entry);

async function parse(name, parser) {
  for await (const text of (await zip.openReadStreamPromise(entries.get(name))).setEncoding("utf8")) parser.write(text);
  parser.end();
}

const strings = [];
await parse(
  "xl/sharedStrings.xml",
  new Parser().on("text", (text, decode) => strings.push(decode(text))),
);

let [count, row, cell] = [0, [], {}];
const sheet = new Parser()
  .on("openTag", (name, attributes) => {
    if (name === "c") cell = attributes();
    if (name === "row") [count, row] = [count + 1, []];
  })
  .on("text", (text) => row.push(cell.t ? strings[text] : cell.s ? new Date((text - 25_569) * 864e5) : Number(text)));
await parse("xl/sheet1.xml", sheet);
console.log(count);
