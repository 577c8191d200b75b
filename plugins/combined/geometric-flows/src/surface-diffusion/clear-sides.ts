import { mirror, valuesOnSide, type GhostRule, type GridField } from "@isofront/grid";
import { RunError, type Formula } from "@isofront/kernel";
import { minimum, scalar, shifted, stencil, type Block } from "@isofront/stencil";

const keepSlope: GhostRule["ghost"] = ({ inner, layer, value: rise }) => inner(0) + layer * rise;

const findGap = stencil(
  "surfaceDiffusion.gap",
  { sign: scalar, phi: scalar, gap: minimum },
  ({ sign, phi, gap }) => gap.add(sign * phi),
);

/**
 * Sets the ghosts of φ. A side that the first front meets is a wall, as are those named. On any other, ∂φ/∂n = ±1 as for
 * a distance: a wall would turn the levels that lie along it to a right angle, and that disturbance spreads to the front.
 * @returns For the faces normal to each axis, 0 on walls; and a check that the front is still clear of the other sides.
 */
export function holdSides(
  phi: GridField,
  initial: { shape: Formula; time: number },
  walls: readonly string[],
): { open: Block[]; check(): void } {
  const grid = phi.mesh;
  for (const name of walls) grid.side(name, ["walls"]);
  const clear = grid.sides.flatMap((side) => {
    const { update, range } = valuesOnSide(grid, side, initial.shape);
    update(initial.time);
    if (walls.includes(side.name) || !(range.least * range.most > 0)) return [];
    const sign = Math.sign(range.least);
    const within = side.high ? shifted(phi, side.axis, -1) : phi;
    return [{ ...side, sign, measure: grid.bind(findGap, { sign, phi: within }, grid.facesOn(side)) }];
  });
  grid.setBoundary(phi, ({ name, axis }) => {
    const side = clear.find((each) => each.name === name);
    return side ? { ghost: keepSlope, value: side.sign * grid.spacing[axis] } : mirror;
  });
  return {
    open: grid.faceReach(clear),
    check() {
      const reached = clear.find(({ measure }) => measure.run().gap < 0);
      if (!reached) return;
      const cure = `Enlarge the domain, or list ${reached.name} under interface.walls.`;
      throw new RunError({
        field: phi.name,
        what: `the front has reached the boundary ${reached.name}`,
        cure,
      });
    },
  };
}
