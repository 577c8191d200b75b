/** Finds the corners of an outline among the titles, headers and notes of a table. */
import { InputError } from "@isofront/kernel";
import { FAILED_CELL, isNumber, numberIn, readTable, type Row } from "./table.js";

/** A row that gives a point. */
export interface Corner {
  readonly x: number;
  readonly y: number;
  readonly row: Row;
  /** Whether a blank line or a new title stands before it. */
  readonly followsBreak: boolean;
}

/** Such as 1,234, which is either a little over one or over a thousand. */
const MAYBE_THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;
/** A number with a slip of the hand or of a scanner, or what old tables print in the place of one. */
const NEARLY_A_NUMBER = /^\(?[+-]?[\dOolI]*[.,][\dOolI.,]*\S{0,4}$|^(n\/a|null|none|\?+|-+)?$/i;
/** As in `x`, `X [mm]`, `x_m`, `x/c`, or ParaView's `Points:0`. */
const AXES = ["x", "y", "z"].map(
  (name, n) => new RegExp(`^(${name}(?![a-z])|(points|coordinates)[:_ ]?(${n}|${name})$)`, "i"),
);
/** What parts the elements of an airfoil for XFOIL's relatives. */
const ELEMENT_BREAK = 999;

export const quoted = (text: string): string =>
  JSON.stringify(text.length > 50 ? `${text.slice(0, 47)}...` : text);

const numbersIn = ({ cells }: Row): number => cells.filter(isNumber).length;
const isNumeric = (row: Row): boolean =>
  numbersIn(row) > 1 && row.cells.every((cell) => !cell || isNumber(cell));

/** The columns of x, y and perhaps z, if a row is a header that names them. */
function namedColumns({ cells }: Row): number[] | undefined {
  const found = AXES.map((name) => cells.flatMap((cell, column) => (name.test(cell) ? [column] : [])));
  if (found[0].length === 1 && found[1].length === 1)
    return found.flatMap((columns) => (columns.length === 1 ? columns : []));
  // pandas numbers its columns, after an index that has no name.
  return /^,0,1(,2)?$/.test(cells.join()) ? [1, 2, 3].slice(0, cells.length - 1) : undefined;
}

/** Whether a row that is no point may have been meant as one. Anything else beside the points is a title or a note. */
function looksLikePoint({ text, cells }: Row, separator: string): boolean {
  const [first, second = ""] = cells.slice(cells.findIndex(Boolean));
  if (FAILED_CELL.test(text)) return true;
  if (isNumber(first) && cells.length === 1) return /[.,]\d/.test(first);
  // Spaces part the words of a title too, so there a number alone says little.
  if (separator !== " " && cells.some(isNumber)) return true;
  if (isNumber(first)) return /[.,]/.test(first) && (isNumber(second) || NEARLY_A_NUMBER.test(second));
  return NEARLY_A_NUMBER.test(first) && (isNumber(second) || (second !== "" && NEARLY_A_NUMBER.test(second)));
}

/** A comma marks decimals only where nothing suggests that it marks thousands. */
function checkCommas(
  rows: readonly Row[],
  columns: readonly number[],
  separator: string,
  refuse: (row: Row, message: string) => never,
): void {
  const cells = rows.flatMap((row) => columns.map((column) => row.cells[column]));
  const [comma, dot] = [",", "."].map((mark) => cells.findIndex((cell) => cell.includes(mark)));
  const isUnsure =
    separator !== ";" && cells.every((cell) => !cell.includes(",") || MAYBE_THOUSANDS.test(cell));
  if (comma < 0 || (dot < 0 && !isUnsure)) return;
  refuse(
    rows[Math.floor(comma / columns.length)],
    `the comma in ${cells[comma]} may mark decimals or thousands. Write every number with a decimal point, and without marks for thousands`,
  );
}

/**
 * The points of a table, and whether a header named their columns.
 * @throws InputError that names the line, for anything that could be read in two ways.
 */
export function readCorners(bytes: Uint8Array, file: string): { corners: Corner[]; hasHeader: boolean } {
  const refuse = ({ line }: Row, message: string): never => {
    throw new InputError(`${file}:${line}: ${message}`);
  };
  const { rows, separator } = readTable(bytes, file);
  const filled = rows.filter(({ cells }) => cells.length > 0);
  const firstNumeric = filled.findIndex((row) => !row.isComment && isNumeric(row) && !namedColumns(row));
  const header = filled.slice(0, firstNumeric < 0 ? undefined : firstNumeric).findLast(namedColumns);
  let body = filled.filter((row) => !row.isComment && row.line > (header?.line ?? 0));
  const numeric = body.filter(isNumeric);
  // Some airfoil files give the four bounds of a grid below their title.
  const hasBounds =
    separator === " " && numeric.length > 3 && numeric[0] !== body[0] && numeric[0].cells.length >= 4;
  if (!header && hasBounds && numeric[1].cells.length === 2) body = body.filter((row) => row !== numeric[0]);

  const model = body.find(isNumeric);
  const margin = model?.cells.findIndex(Boolean) ?? 0;
  const columns = (header && namedColumns(header)) ?? [margin, margin + 1];
  const hasPoint = (row: Row): boolean =>
    header ? isNumber(row.cells[columns[0]]) && isNumber(row.cells[columns[1]]) : isNumeric(row);
  const data = body.filter(hasPoint);
  if (data.length === 0) {
    const cure = body.some((row) => numbersIn(row) > 1)
      ? ". Among other columns, name them x and y in a header"
      : "";
    throw new InputError(`${file}: expected rows of two numbers, x and y; found none${cure}`);
  }
  const third = columns[2] ?? margin + 2;
  const isLevel = data.every(
    ({ cells }) => isNumber(cells[third]) && numberIn(cells[third]) === numberIn(data[0].cells[third]),
  );
  const width = header?.cells.length ?? margin + (isLevel && data.length > 2 ? 3 : 2);

  const corners: Corner[] = [];
  const blank = new Set(
    rows.filter(({ cells, isComment }) => cells.length === 0 && !isComment).map(({ line }) => line),
  );
  let isBroken = false;
  let passed = body[0].line;
  for (const row of body) {
    for (; passed < row.line; passed++) isBroken ||= blank.has(passed);
    if (!hasPoint(row)) {
      const isAmongPoints =
        corners.length > 0 && row.line < data.at(-1)!.line && !isBroken && !blank.has(row.line + 1);
      const isHeaderAgain = namedColumns(row) !== undefined;
      const isUnderHeader = header && corners.length === 0 && numbersIn(row) > 0;
      if (isUnderHeader || (!isHeaderAgain && (isAmongPoints || looksLikePoint(row, separator))))
        refuse(
          row,
          `expected two numbers, x and y; got ${quoted(row.text)}. Start a line with # to have it passed over`,
        );
      isBroken = true;
      continue;
    }
    if (row.cells.length > width) {
      const cure =
        "Name the columns x and y in a header, and use semicolons between numbers with decimal commas";
      refuse(row, `expected ${width} columns; got ${row.cells.length} in ${quoted(row.text)}. ${cure}`);
    }
    if (!isNumber(row.cells[columns[0]]) || !isNumber(row.cells[columns[1]]))
      refuse(row, `expected two numbers, x and y; got ${quoted(row.text)}`);
    const [x, y] = columns.slice(0, 2).map((column) => numberIn(row.cells[column]));
    if (!Number.isFinite(x + y)) refuse(row, `${quoted(row.text)} is too large`);
    const isElementBreak: boolean =
      separator === " " &&
      x === ELEMENT_BREAK &&
      y === ELEMENT_BREAK &&
      Math.abs(corners.at(-1)?.x ?? x) < 10;
    if (!isElementBreak) corners.push({ x, y, row, followsBreak: isBroken && corners.length > 0 });
    isBroken = isElementBreak;
  }
  checkCommas(data, columns.slice(0, 2), separator, refuse);
  return { corners, hasHeader: header !== undefined };
}
