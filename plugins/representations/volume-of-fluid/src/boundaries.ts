import { valuesOnSide, type Grid, type Side } from "@isofront/grid";
import { meanOverFaces } from "@isofront/grid/internal";
import { InputError, type Formula, type Motion } from "@isofront/kernel";
import { Constant, type Source } from "@isofront/stencil";

/** A front that meets a wall more flatly than this, in degrees, leaves the columns of its heights. */
const FLATTEST_ANGLE = 30;

/** A boundary that says what enters through it. */
export interface Inflow {
  readonly side: Side;
  /** The inside's share of what enters through each face. */
  readonly brought: Source;
  readonly variesInTime: boolean;
  /** Brings `brought` to a time. */
  update(time: number): void;
}

/** The inside's share of the area of each face on a side. */
function areaShare(grid: Grid, side: Side, shape: number | Formula): number | Formula {
  if (typeof shape === "number") return +(shape < 0);
  return meanOverFaces(grid, side, {
    variesInTime: false,
    at: (point, time) => +(shape.at(point, time) < 0),
  });
}

/** The inflows and outflows of some motions. One that names no fluid lets in what touches it in the initial shape. */
export function inflowsOf(
  grid: Grid,
  motions: readonly Motion[],
  initial: { shape: Formula; time: number },
): Inflow[] {
  const shapes = new Map(motions.flatMap(({ inflows = {} }) => Object.entries(inflows)));
  const shares = new Map(motions.flatMap(({ inflowShares = {} }) => Object.entries(inflowShares)));
  const outflows = motions.flatMap(({ outflows = [] }) => outflows);
  return grid.sides
    .filter(({ name }) => shapes.has(name) || outflows.includes(name))
    .map((side) => {
      const share = shares.get(side.name) ?? areaShare(grid, side, shapes.get(side.name) ?? initial.shape);
      const values = valuesOnSide(grid, side, share);
      values.update(initial.time);
      const variesInTime = typeof share !== "number" && share.variesInTime;
      return { side, brought: values.source, variesInTime, update: (time) => values.update(time) };
    });
}

/** For each axis: the cotangent of the contact angle in the first ghosts beyond a wall, and 0 elsewhere. */
export function wallCotangents(grid: Grid, motions: readonly Motion[]): Source[] {
  const angles = new Map(motions.flatMap(({ contactAngles = {} }) => Object.entries(contactAngles)));
  for (const [name, angle] of angles) {
    if (Math.min(angle, 180 - angle) >= FLATTEST_ANGLE) continue;
    const range = `${FLATTEST_ANGLE} to ${180 - FLATTEST_ANGLE} degrees`;
    throw new InputError(
      `volume-of-fluid serves contact angles of ${range}, and ${name} has ${angle}. Use level-set`,
      ["type"],
    );
  }
  return grid.axes.map((axis) => {
    const walls = grid.sides.filter((side) => side.axis === axis && angles.has(side.name));
    if (walls.length === 0) return new Constant(0);
    return grid.table(axis, (i) => {
      const wall = walls.find(({ high }) => i === (high ? grid.cells[axis] : -1));
      return wall ? 1 / Math.tan((angles.get(wall.name)! * Math.PI) / 180) : 0;
    });
  });
}
