import { decodeText, InputError } from "@isofront/kernel";

interface Row {
  readonly line: number;
  readonly text: string;
  readonly cells: string[];
}

const NUMBER = /^[+-]?(\d+(\.\d*|,\d+)?|[.,]\d+)(e[+-]?\d+)?$/i;
/** Such as 1,234, which is either a little over one or over a thousand. */
const MAYBE_THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;
/** What programs write where they could not find a number. */
const FAILED_CELL = /^(#(N\/A|NV|[A-Z/0]+[!?])|#+[,;\t]|-?(nan|NaN|inf|Inf|NA)\b)/;
const SEPARATORS = [";", "\t", ",", "|", " "];

const isNumber = (cell: string): boolean => NUMBER.test(cell);
const quoted = (text: string): string => JSON.stringify(text.length > 50 ? `${text.slice(0, 47)}...` : text);

function split(text: string, separator: string): string[] {
  const cells = [""];
  (separator === " " ? text.trim().replace(/\s+/g, " ") : text).split('"').forEach((part, n) => {
    const pieces = n % 2 ? [part] : part.split(separator);
    cells[cells.length - 1] += pieces[0];
    for (let i = 1; i < pieces.length; i++) cells.push(pieces[i]);
  });
  const trimmed = cells.map((cell) => cell.trim().replaceAll("−", "-"));
  while (trimmed.at(-1) === "") trimmed.pop();
  return trimmed;
}

/** The separator that makes the most numbers and the least else of the last lines. */
function separatorOf(lines: readonly string[]): string {
  const scores = SEPARATORS.map((separator) => {
    const rows = lines.slice(-200).map((text) => split(text, separator).filter(Boolean));
    const cells = rows.filter((row) => row.filter(isNumber).length > 1).flat();
    return cells.reduce((score, cell) => score + (isNumber(cell) ? 1 : -0.6), 0);
  });
  return SEPARATORS[scores.indexOf(Math.max(...scores))];
}

/** The columns that a header calls x and y, as in `x`, `X [mm]` or `x_m`. */
function namedColumns(header: Row | undefined): number[] | undefined {
  const found = [/^x(?![a-z])/i, /^y(?![a-z])/i].map((name) =>
    (header?.cells ?? []).flatMap((cell, column) => (name.test(cell) ? [column] : [])),
  );
  return found.every(({ length }) => length === 1) ? found.flat() : undefined;
}

/**
 * Reads the corners of a polygon, one to a row, as x and y in turn.
 * @throws InputError that names the line, for anything that could be read in two ways.
 */
export function parsePolygonCsv(bytes: Uint8Array, file: string): Float64Array {
  const refuse = ({ line }: Row, message: string): never => {
    throw new InputError(`${file}:${line}: ${message}`);
  };
  const lines = decodeText(bytes).replaceAll("\x1a", "").split("\n");
  const separator = separatorOf(lines.filter((text) => /\d/.test(text)));
  const rows = lines
    .map((text, i) => ({ line: i + 1, text, cells: split(text.replace(/^\s*#/, ""), separator) }))
    .filter(({ cells }) => cells.length > 0);
  const isComment = ({ text }: Row): boolean => /^\s*#/.test(text) && !FAILED_CELL.test(text.trimStart());
  const numbersIn = (row: Row): number => (isComment(row) ? 0 : row.cells.filter(isNumber).length);
  const firstPoint = rows.findIndex((row) => numbersIn(row) > 1);
  if (firstPoint < 0) throw new InputError(`${file}: expected rows of two numbers, x and y; found none`);
  const header = rows.slice(0, firstPoint).findLast(namedColumns);
  // Below the header, a row that might be meant as a point is refused if it is none, and never taken for a title.
  const start = rows.findIndex(
    (row) => row.line > (header?.line ?? 0) && (numbersIn(row) > 0 || FAILED_CELL.test(row.text.trimStart())),
  );
  const data = rows.slice(start).filter((row) => !isComment(row));
  const margin = data[0].cells.findIndex(Boolean);
  const columns = namedColumns(header) ?? [margin, margin + 1];
  const width = header?.cells.length ?? margin + 2;

  for (const row of data) {
    if (row.cells.length > width) {
      const cure =
        "Name the columns x and y in a header, and use semicolons between numbers with decimal commas";
      refuse(row, `expected ${width} columns; got ${row.cells.length} in ${quoted(row.text)}. ${cure}`);
    }
    if (!columns.every((column) => isNumber(row.cells[column] ?? "")))
      refuse(row, `expected two numbers, x and y; got ${quoted(row.text)}`);
  }
  const cells = data.flatMap((row) => columns.map((column) => row.cells[column]));
  const rowOf = (cell: number): Row => data[cell >> 1];
  const [comma, dot] = [",", "."].map((mark) => cells.findIndex((cell) => cell.includes(mark)));
  const unsure =
    separator !== ";" && cells.every((cell) => !cell.includes(",") || MAYBE_THOUSANDS.test(cell));
  if (comma >= 0 && (dot >= 0 || unsure)) {
    const doubt = `the comma in ${cells[comma]} may mark decimals or thousands`;
    refuse(
      rowOf(comma),
      `${doubt}. Write every number with a decimal point, and without marks for thousands`,
    );
  }
  const points = Float64Array.from(cells, (cell) => Number(cell.replace(",", ".")));
  const huge = points.findIndex((x) => !Number.isFinite(x));
  if (huge >= 0) refuse(rowOf(huge), `${quoted(cells[huge])} is too large`);
  return points;
}
