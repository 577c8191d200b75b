import { valuesOnSide, type Grid, type Side } from "@isofront/grid";
import { InputError, type Formula, type Motion } from "@isofront/kernel";
import { Constant, type Source } from "@isofront/stencil";
import { prepareSubdivision } from "./subdivision.js";

/** A front that meets a wall more flatly than this, in degrees, leaves the columns of its heights. */
const FLATTEST_ANGLE = 30;

/** A boundary that says what enters through it. */
export interface Inflow {
  readonly side: Side;
  /** The inside's share of each face. */
  readonly brought: Source;
}

/** The inflows of some motions. One that names no fluid brings what touches it in the initial shape. */
export function inflowsOf(
  grid: Grid,
  motions: readonly Motion[],
  initial: { shape: Formula; time: number },
): Inflow[] {
  const named = new Map(motions.flatMap(({ inflows = {} }) => Object.entries(inflows)));
  return grid.sides
    .filter(({ name }) => named.has(name))
    .map((side) => {
      const shape = named.get(side.name) ?? initial.shape;
      if (typeof shape === "number") return { side, brought: +(shape < 0) };
      const along = grid.axes.filter((a) => a !== side.axis);
      const shares = valuesOnSide(grid, side, {
        variesInTime: false,
        at: prepareSubdivision(grid, along, shape),
      });
      shares.update(initial.time);
      if (Number.isNaN(shares.range.least))
        throw new InputError(`what flows in at ${side.name} is not defined all over it`);
      return { side, brought: shares.source };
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
