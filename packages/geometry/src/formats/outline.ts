/** Makes loops of the corners in a CSV or airfoil file, and names the rows that fit none. */
import { InputError } from "@isofront/kernel";
import { extentOf, sidesOf } from "../extent.js";
import type { Warn } from "../file-options.js";
import { checkSize } from "./bytes.js";
import { quoted, readCorners, type Corner } from "./corners.js";

const LARGEST_OUTLINE = 50_000_000;
/** A loop of at least this many corners may leave its last side out, and still count as closed. */
const MANY_CORNERS = 8;

/** Loops of corners. */
export interface Outline {
  /** x and y in turn. */
  readonly points: Float64Array;
  /** The first corner of each loop. */
  readonly starts: number[];
  /** The line in the file of each corner. */
  readonly lines: number[];
}

const gap = (p: Corner, q: Corner): number => Math.hypot(p.x - q.x, p.y - q.y);
const coordinates = (corners: readonly Corner[]): Float64Array =>
  Float64Array.from(corners.flatMap(({ x, y }) => [x, y]));
const sizeOf = (corners: readonly Corner[]): number =>
  Math.hypot(...sidesOf(extentOf(coordinates(corners), 2)));
const longestStep = (path: readonly Corner[]): number =>
  path.reduce((most, each, n) => Math.max(most, gap(each, path[n - 1] ?? each)), 0);
const returnsToStart = (path: readonly Corner[]): boolean =>
  path.length > 3 && gap(path[0], path.at(-1)!) <= 1e-6 * sizeOf(path);

function closesOnItself(path: readonly Corner[]): boolean {
  if (returnsToStart(path)) return true;
  const last = gap(path[0], path.at(-1)!);
  return path.length >= MANY_CORNERS && last <= 1.5 * longestStep(path) && last < sizeOf(path) / 3;
}

/** Whether a first row `0,1` is the header that pandas writes over columns with no names, and no corner. */
function startsWithPandasHeader([first, ...rest]: readonly Corner[], file: string, warn: Warn): boolean {
  if (!/^0,1(,2)?$/.test(first.row.cells.join()) || rest.length < 3 || gap(first, rest.at(-1)!) === 0)
    return false;
  if (returnsToStart(rest)) return true;
  const cells = rest.flatMap(({ row }) => row.cells);
  const doubt = `${quoted(first.row.text)} at line ${first.row.line} may be a corner, or the header that pandas writes`;
  const cure = "Put the header x,y above it or in its place";
  // pandas writes every float with a point or an exponent.
  if (cells.every((cell) => /[.,e]/i.test(cell))) {
    if (cells.some((cell) => /[.,]0$/.test(cell)) || closesOnItself(rest)) return true;
    throw new InputError(`${file}:${first.row.line}: ${doubt}. ${cure}`);
  }
  const isUniform = (column: number): boolean =>
    new Set(rest.map(({ row }) => /[.,e]/i.test(row.cells[column]))).size === 1;
  if (isUniform(0) && isUniform(1)) warn(`in ${file}, ${doubt}, and is taken as a corner`, `${cure}.`);
  return false;
}

/** Lednicer's layout of an airfoil: two counts, and then each side from the nose to the tail. */
function fromTwoSides([counts, ...rest]: readonly Corner[]): Corner[] | undefined {
  if (![counts.x, counts.y].every((count) => Number.isInteger(count) && count > 2) || rest.length < 6)
    return undefined;
  const chord = sizeOf(rest);
  const returns = rest.flatMap(({ x }, n) => (n > 0 && rest[n - 1].x - x > chord / 2 ? [n] : []));
  if (returns.length !== 1 || gap(rest[0], rest[returns[0]]) > chord / 10) return undefined;
  // Counts are often a little out of date.
  if (Math.abs(counts.x + counts.y - rest.length) > 0.2 * rest.length && gap(counts, rest[0]) < 3 * chord)
    return undefined;
  return [...rest.slice(0, returns[0]).reverse(), ...rest.slice(returns[0])];
}

function splitAtBreaks(corners: readonly Corner[], file: string, warn: Warn): Corner[][] {
  const starts = corners.flatMap(({ followsBreak }, n) => (n === 0 || followsBreak ? [n] : []));
  const parts = starts.map((start, n) => corners.slice(start, starts[n + 1]));
  if (parts.length === 1 || parts.every(closesOnItself)) return parts;
  // Some programs leave a blank line after every row.
  if (parts.length < corners.length) {
    const open = parts.find((part) => !closesOnItself(part))!;
    warn(
      `${file} has a break before line ${parts[1][0].row.line}, but lines ${open[0].row.line} to ${open.at(-1)!.row.line} do not close on themselves, so all rows are joined into one outline`,
      "For separate loops, repeat the first corner of each at its end. For one, remove the break.",
    );
  }
  return [[...corners]];
}

/** A corner to which the outline makes a long trip, only to come back to where it was. */
function strayCorner(closed: readonly Corner[]): Corner | undefined {
  const loop = returnsToStart(closed) ? closed.slice(1) : closed;
  if (loop.length < 5) return undefined;
  const trips = loop.map((corner, n) =>
    Math.min(gap(corner, loop.at(n - 1)!), gap(corner, loop[(n + 1) % loop.length])),
  );
  const far = trips.reduce((best, trip, n) => (trip > trips[best] ? n : best), 0);
  const others = [...loop.slice(far + 1), ...loop.slice(0, far)];
  const usual = Float64Array.from(trips).sort()[Math.floor(0.75 * (trips.length - 1))];
  const isSpike = trips[far] > 8 * Math.max(usual, gap(others[0], others.at(-1)!));
  return isSpike || trips[far] > 3 * sizeOf(others) ? loop[far] : undefined;
}

/**
 * Reads the loops of a file that has one corner to a row.
 * @throws InputError that names the line, for anything that could be read in two ways.
 */
export function parseOutline(bytes: Uint8Array, file: string, warn: Warn): Outline {
  checkSize(file, bytes.length, LARGEST_OUTLINE, "an outline");
  const { corners: all, hasHeader } = readCorners(bytes, file);
  const corners = !hasHeader && startsWithPandasHeader(all, file, warn) ? all.slice(1) : all;
  const airfoil = fromTwoSides(corners);
  const loops = airfoil ? [airfoil] : splitAtBreaks(corners, file, warn);
  const stray = loops.map(strayCorner).find(Boolean);
  if (stray) {
    warn(
      `the corner ${quoted(stray.row.text.trim())} at ${file}:${stray.row.line} lies far from its neighbours`,
      "If it is a count, a header or a slip, remove or correct it.",
    );
  }
  let count = 0;
  return {
    points: coordinates(loops.flat()),
    starts: loops.map(({ length }) => (count += length) - length),
    lines: loops.flat().map(({ row }) => row.line),
  };
}
