import { cellMark, markedPlace, type Grid, type GridField } from "@isofront/grid";
import { minimum, maximum, output, scalar, stencil, sum, Variable, type BoxList } from "@isofront/stencil";

/** Stranded content within this many cells of one place is one piece. */
const PIECE_RADIUS = 3;
/** It is shared among the cells that are at most this many cells further than the nearest. */
const LANDING_DEPTH = 2;

/** How many cells lie between a cell and a place, which is given as an index too. */
function apart(index: readonly number[], place: readonly number[]): number {
  return Math.hypot(...place.map((part, a) => index[a] - part));
}

const reach = { apart, place: [scalar], radius: scalar, distance: scalar } as const;

const takePiece = stencil(
  "conservative.takePiece",
  {
    ...reach,
    cellMark,
    cells: [scalar],
    perPull: scalar,
    content: [output],
    volume: sum,
    mass: sum,
    energy: sum,
    x: sum,
    y: sum,
    z: sum,
    stranded: maximum,
  },
  (cell) => {
    const { content } = cell;
    if (cell.distance < 0 || cell.perPull > 0 || (content[0].here === 0 && content[1].here === 0)) return;
    if (cell.apart(cell.index, cell.place) > cell.radius) {
      cell.stranded.add(cell.cellMark(cell.index, cell.cells));
      return;
    }
    content.forEach((amount, n) => {
      [cell.volume, cell.mass, cell.energy, cell.x, cell.y, cell.z][n].add(amount.here);
      amount.set(0);
    });
  },
);

const findLanding = stencil(
  "conservative.findLanding",
  { ...reach, weight: scalar, nearest: minimum, room: sum },
  ({ index, apart, place, radius, distance, weight, nearest, room }) => {
    if (distance > 0) return;
    nearest.add(apart(index, place));
    if (apart(index, place) <= radius) room.add(weight);
  },
);

const land = stencil(
  "conservative.land",
  { ...reach, weight: scalar, amounts: [scalar], content: [output] },
  ({ index, apart, place, radius, distance, weight, amounts, content }) => {
    if (distance < 0 && apart(index, place) <= radius)
      content.forEach((amount, n) => amount.set(amount.here + weight * amounts[n]));
  },
);

/**
 * Prepares to hand the content of vanished pieces to the nearest cells of their material. The function takes the mark of
 * one stranded cell, and returns the mass that is lost because the material has no cell left.
 */
export function prepareRescue(
  grid: Grid,
  fields: { distance: GridField; perPull: GridField; content: readonly GridField[] },
  band: BoxList,
): (mark: number) => number {
  const [place, amounts] = [grid.axes, fields.content].map((list) => list.map(() => new Variable()));
  const radius = new Variable();
  const args = { ...fields, place, radius, amounts, cells: grid.cells, weight: grid.weights.cell };
  const [take, find, put] = [
    grid.bind(takePiece, args, band),
    grid.bind(findLanding, args),
    grid.bind(land, args),
  ] as const;
  return (first) => {
    let lost = 0;
    for (let mark = first; mark > 0;) {
      markedPlace(grid, mark).forEach(
        (x, a) => (place[a].value = Math.round((x - grid.coordinate(a, 0)) / grid.spacing[a])),
      );
      radius.value = PIECE_RADIUS;
      const { volume, mass, energy, x, y, z, stranded } = take.run();
      mark = stranded;
      const { nearest } = find.run();
      if (!Number.isFinite(nearest)) {
        lost += mass * grid.cellMeasure;
        continue;
      }
      // Distances between cells are roots of whole numbers, and this radius is none.
      radius.value = nearest + LANDING_DEPTH + 1e-6;
      const { room } = find.run();
      amounts.forEach((amount, n) => (amount.value = [volume, mass, energy, x, y, z][n] / room));
      put.run();
    }
    return lost;
  };
}
