import { CaseDocument, Refusal } from "@isofront/case-file";
import { decodeText } from "@isofront/kernel";
import fs from "node:fs";

const LARGEST_FILE = 5_000_000;

/** Encodings other than UTF-8 and UTF-16 cannot be told apart, so they are refused. */
function decode(bytes: Uint8Array, file: string): string {
  const text = decodeText(bytes);
  // What stands in comments does not matter.
  const line = text.split("\n").findIndex((each) => each.replace(/(^|\s)#.*/, "").includes("\ufffd"));
  if (line >= 0) throw new Refusal(`${file}:${line + 1}: the text is not UTF-8. Save the file as UTF-8`);
  return text;
}

function readText(file: string): string {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  if (!stats || stats.isDirectory())
    throw new Refusal(`${file}: ${stats ? "expected a case file, not a folder" : "there is no such file"}`);
  if (stats.size > LARGEST_FILE)
    throw new Refusal(`${file}: a case file may have ${LARGEST_FILE / 1e6} MB; this one has more`);
  return decode(fs.readFileSync(file), file);
}

export function readCase(file: string): CaseDocument {
  let text: string;
  try {
    text = readText(file);
  } catch (error) {
    throw error instanceof Refusal ? error : new Refusal(`${file}: ${(error as Error).message}`);
  }
  return new CaseDocument(text, file);
}
