/** Splits a text file of numbers into cells, whatever parts its columns. */
import { CsvError, parse } from "#csv";
import { decodeText, InputError } from "@isofront/kernel";

/** A row of a table. Empty cells at its end are dropped. */
export interface Row {
  readonly line: number;
  readonly text: string;
  readonly cells: string[];
  /** Whether it starts with #, which is then not part of its first cell. */
  readonly isComment: boolean;
}

const NUMBER = /^[+-]?(\d+(\.\d*|,\d+)?|[.,]\d+)([ed][+-]?\d+)?$/i;
/** What programs write where they could not find a number. */
export const FAILED_CELL = /^\s*(#(N\/A|NV|[A-Z/0]+[!?])|#+[,;\t]|-?(nan|NaN|inf|Inf|NA)\b)/;
const SEPARATORS = [";", "\t", ",", "|", " "];
/** The separator is judged by about so many lines. */
const SAMPLE = 200;
const MOST_LINES = 2_000_000;
const LONGEST_LINE = 100_000;

export const isNumber = (cell = ""): boolean => NUMBER.test(cell);
export const numberIn = (cell: string): number => Number(cell.replace(",", ".").replace(/d/i, "e"));

const isComment = (text: string): boolean => /^\s*(#|%|\/\/)/.test(text) && !FAILED_CELL.test(text);

/** A line as the parser needs it, which takes the spaces in "a", "b" for text. */
function prepared(line: string, separator: string): string {
  const text = isComment(line) ? line.replace(/^\s*(#|%|\/\/)|"/g, "") : line;
  if (separator === " ") return text.trim().replace(/\s+/g, " ");
  return text.includes('"') ? text.replace(/(?<=[,;|\t"]) +(?=")|(?<=") +(?=[,;|\t]|$)/g, "") : text;
}

/** One record for each line, but for those that are empty or that a quoted cell runs on to. */
function records(lines: readonly string[], separator: string): string[][] {
  // The parser is slow over each row that is not as wide as the first. So a usual one goes before any title.
  const usual = (lines.slice(lines.length >> 1).find(Boolean) ?? "").replace(/"[^"]*"?/g, "");
  return parse(`-${usual}\n${lines.join("\n")}\n`, {
    delimiter: separator,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
  }).slice(1);
}

function tidied(record: readonly string[]): string[] {
  const cells = record.map((cell) => cell.normalize("NFKC").trim().replaceAll("−", "-"));
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

/** The separator that makes the most numbers and the least else. */
function separatorOf(lines: readonly string[]): string {
  const numeric = lines.filter(
    (text) => /\d/.test(text) && (!text.includes('"') || text.split('"').length % 2 === 1),
  );
  const sample = numeric.filter((_, n) => n % Math.ceil(numeric.length / SAMPLE) === 0);
  const scores = SEPARATORS.map((separator) => {
    try {
      const rows = records(
        sample.map((line) => prepared(line, separator)),
        separator,
      ).map((record) => tidied(record).filter(Boolean));
      const cells = rows.filter((row) => row.filter(isNumber).length > 1).flat();
      return cells.reduce((score, cell) => score + (isNumber(cell) ? 1 : -0.6), 0);
    } catch (error) {
      if (error instanceof CsvError) return -Infinity;
      throw error;
    }
  });
  return SEPARATORS[scores.indexOf(Math.max(...scores))];
}

/** All rows of a file, blank ones too, and what parts their cells. */
export function readTable(bytes: Uint8Array, file: string): { rows: Row[]; separator: string } {
  const lines = decodeText(bytes)
    .replaceAll("\x1a", "")
    .split("\n", MOST_LINES + 1);
  if (lines.length > MOST_LINES)
    throw new InputError(`${file}: an outline may have ${MOST_LINES} lines; this one has more`);
  const long = lines.findIndex(({ length }) => length > LONGEST_LINE);
  if (long >= 0)
    throw new InputError(
      `${file}:${long + 1}: a line may have ${LONGEST_LINE} characters. Give one corner to a row`,
    );
  const separator = separatorOf(lines);
  try {
    const texts = lines.map((line) => prepared(line, separator));
    const rows: Row[] = [];
    let next = 0;
    const add = (cells: string[]): void => {
      const text = lines[next++] ?? "";
      rows.push({ line: next, text, cells, isComment: isComment(text) });
    };
    for (const record of records(texts, separator)) {
      while (texts[next] === "") add([]);
      add(tidied(record));
      for (const cell of record) if (cell.includes("\n")) next += cell.split("\n").length - 1;
    }
    return { rows, separator };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const line = lines.findLastIndex((text) => !isComment(text) && text.split('"').length % 2 === 0) + 1;
    throw new InputError(`${file}:${line || 1}: a quotation mark is not closed`);
  }
}
