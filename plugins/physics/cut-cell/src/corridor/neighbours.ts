import type { Corridor } from "./corridor.js";
import { MOMENTS } from "./front.js";
import type { Support } from "./least-squares.js";

/** How far from a cell's centroid, in cells, markers serve as its data. */
const MARKER_REACH = 1.7;

/** Which cells serve as data, and how. */
export interface Search {
  /** How many cells to each side are looked at. At most 3. */
  readonly reach: number;
  /** Whether a cell's value is its mean, and not that at its centroid. */
  readonly means: boolean;
}

/** Adds the cells of one side round a point, in cells, to a support whose origin is that point. */
export function addCellsNear(
  support: Support,
  corridor: Corridor,
  x: number,
  y: number,
  side: number,
  { reach, means }: Search,
  except = -1,
): void {
  const { lattice, owners, shapes, columns, rows } = corridor;
  const lastColumn = Math.floor(x + reach + 0.25);
  const lastRow = Math.floor(y + reach + 0.25);
  const scale = means ? 1 : 0;
  for (let j = Math.floor(y - reach - 0.25); j <= lastRow; j++) {
    const row = lattice.row(j);
    if (row < 0) continue;
    for (let i = Math.floor(x - reach - 0.25); i <= lastColumn; i++) {
      const column = lattice.column(i);
      if (column < 0) continue;
      const cell = owners[2 * (column + row * lattice.width) + side];
      if (cell < 0 || cell === except || columns[cell] !== column || rows[cell] !== row) continue;
      const at = MOMENTS * cell;
      const offsetX = i + 0.5 + shapes[at + 1] - x;
      const offsetY = j + 0.5 + shapes[at + 2] - y;
      if (offsetX * offsetX + offsetY * offsetY > (reach + 0.75) ** 2) continue;
      support.add(
        cell,
        offsetX,
        offsetY,
        scale * shapes[at + 3],
        scale * shapes[at + 4],
        scale * shapes[at + 5],
      );
    }
  }
}

/** Where the values on one side of a marker stand, after those of the cells. */
export function markerPoint(corridor: Corridor, marker: number, side: number): number {
  return corridor.count + 2 * marker + side;
}

/** Adds one side of the markers on the faces of a cell's home and of its neighbours, to a support at its centroid. */
export function addMarkersNear(support: Support, corridor: Corridor, cell: number): void {
  const { lattice, front } = corridor;
  const { markers } = front;
  const x = corridor.centroidX(cell);
  const y = corridor.centroidY(cell);
  const home = corridor.columns[cell];
  const homeRow = corridor.rows[cell];
  for (let j = homeRow - 1; j <= homeRow + 2; j++) {
    const row = j === lattice.height && lattice.row(j) < 0 ? j : lattice.row(j);
    for (let i = home - 1; i <= home + 2 && row >= 0; i++) {
      const column = i === lattice.width && lattice.column(i) < 0 ? i : lattice.column(i);
      for (let axis = 0; axis < 2 && column >= 0; axis++) {
        if (axis === 0 ? j === homeRow + 2 : i === home + 2) continue;
        const marker = markers.on(column, row, axis);
        if (marker < 0) continue;
        const share = markers.shares[marker];
        const offsetX = i + axis * share - x;
        const offsetY = j + (1 - axis) * share - y;
        if (offsetX * offsetX + offsetY * offsetY < MARKER_REACH ** 2)
          support.add(markerPoint(corridor, marker, corridor.sides[cell]), offsetX, offsetY);
      }
    }
  }
}
