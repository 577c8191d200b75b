import { Overlap, type GridField } from "@isofront/grid";
import { isField } from "@isofront/kernel";
import { prepareTridiagonal } from "@isofront/linalg";
import { helper, shifted, Variable, type Block, type Input, type Source } from "@isofront/stencil";

/** A scheme Σ after[l] · Cⁿ⁺¹[j + l] = Σ before[l] · Cⁿ[j + l]. Each list has an odd length, and is centred on l = 0. */
export interface TwoLevelScheme {
  readonly after: readonly number[];
  readonly before: readonly number[];
}

/**
 * SOWMAC (after Komatsu et al., as given by Samuel, 2014) at a Courant number u·dt/h of either sign: the wave equation
 * Cₜₜ = u²Cₓₓ on two time levels, with the third eliminated along the characteristic. Second order, with little phase
 * error or damping. Weaknesses: though implicit, it is stable only up to a Courant number of 1, and kinks shed ripples.
 */
export function sowmacWeights(courant: number): TwoLevelScheme {
  const a = Math.abs(courant);
  const ordered = (upwind: number, own: number, downwind: number): number[] =>
    courant < 0 ? [downwind, own, upwind] : [upwind, own, downwind];
  return {
    after: ordered(
      0.3776 - 0.5467 * a + 0.1691 * a ** 2,
      1.3072 + 0.0624 * a - 0.3382 * a ** 2,
      0.3152 + 0.4843 * a + 0.1691 * a ** 2,
    ),
    before: ordered(
      0.3776 + 0.5157 * a + 0.1381 * a ** 2,
      1.3072 - 0.0624 * a - 0.2762 * a ** 2,
      0.3152 - 0.4533 * a + 0.1381 * a ** 2,
    ),
  };
}

/** The equation for the change of φ. Both sides of the scheme sum to 2, so only differences of φ drive it. */
const changeRow = helper(
  { sowmacWeights },
  ({ sowmacWeights }) =>
    ([phi, speed, stepOverSpacing]: readonly Input[], axis: number): number[] => {
      const { after, before } = sowmacWeights(speed.here * stepOverSpacing.here);
      const drive = (side: number): number =>
        (before[1 + side] - after[1 + side]) * (phi.at(axis, side) - phi.here);
      return [...after, drive(-1) + drive(1)];
    },
);

/**
 * Prepares to carry a field along one axis for a time, at a speed given at cells. Its ghosts must be filled. At a
 * boundary the change has no gradient, so the field keeps the slope that its ghosts give it.
 */
export function prepareSweep(phi: GridField, axis: number, speed: Source): (dt: number) => void {
  const grid = phi.mesh;
  if (axis === grid.slabs?.axis) return prepareSweepAcrossRanks(phi, axis, speed);
  const { engine, share, periodic, spacing, dimension } = grid;
  const stepOverSpacing = new Variable();
  const fromShare = (block: Block): Block => shifted(block, dimension - 1, share.from[dimension - 1]);
  const solve = prepareTridiagonal(engine, {
    cells: grid.axes.map((a) => share.to[a] - share.from[a]),
    axis,
    ends: periodic[axis] ? "cyclic" : "level",
    row: changeRow,
    inputs: [fromShare(phi), isField(speed) ? fromShare(grid.own(speed)) : speed, stepOverSpacing],
    target: fromShare(phi),
    adds: true,
  });
  return (dt) => {
    stepOverSpacing.value = dt / spacing[axis];
    solve();
  };
}

/** At the default Courant number, what happens on a line fades by 1e-9 over this many cells. */
const FADING_CELLS = 48;

/** Each rank solves the part of each line that can matter to it. */
function prepareSweepAcrossRanks(phi: GridField, axis: number, speed: Source): (dt: number) => void {
  const overlap = new Overlap(phi.mesh, FADING_CELLS);
  const line = overlap.twin(phi);
  const speeds = isField(speed) ? overlap.twin(phi.mesh.own(speed)) : undefined;
  const sweep = prepareSweep(line.field, axis, speeds?.field ?? speed);
  return (dt) => {
    line.fetch();
    speeds?.fetch();
    sweep(dt);
    line.giveBack();
  };
}
