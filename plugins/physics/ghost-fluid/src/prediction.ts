/** Poses and solves a Riemann problem along the normal, in each cell beside a front. */
import { meanOf, neighbours, totalWeight } from "@isofront/distance/internal";
import {
  bulkModulus,
  flowInput,
  flowOutput,
  leavesVacuum,
  materialParameter,
  setState,
  stateAt,
  type ContactSolver,
  type FlowState,
  type GasState,
} from "@isofront/gas-dynamics";
import { cellMark } from "@isofront/grid";
import { fixed, input, maximum, optional, output, scalar, stencil, type Input } from "@isofront/stencil";
import { ghostOutput } from "./extension.js";
import { dot, meanState, normalOf, withNormalPart } from "./neighbours.js";
import type { GhostFluidRule } from "./rules.js";

/** What one material brings to the Riemann problem. */
interface ProbeValues {
  readonly state: FlowState;
  readonly constants: Pick<GasState, "gamma" | "stiffness" | "covolume">;
  readonly viscosity: number;
}

/**
 * Runs once for each material, which is the left side of the Riemann problem. Its probe and that of the other material
 * are the two initial states. The rule turns the solution into the first layer of ghosts and the real cells beside the
 * front. Without a solver, the material's own probe stands for the solution.
 * Along the front an inviscid material slips; two viscous ones share the velocity that balances their shear.
 * Weakness: the ghosts are constant along the normal, which is of first order.
 */
export const predictFront = stencil(
  "ghostFluid.predict",
  {
    neighbours,
    totalWeight,
    meanOf,
    meanState,
    stateAt,
    setState,
    h: [scalar],
    gravity: [scalar],
    distance: input,
    normalOf,
    dot,
    withNormalPart,
    leavesVacuum,
    cellMark,
    bulkModulus,
    solve: fixed<ContactSolver | undefined>(),
    rule: fixed<GhostFluidRule>(),
    cells: [scalar],
    inner: [input],
    material: materialParameter,
    surfaceTension: scalar,
    curvature: scalar,
    probe: { ...flowInput, gamma: input, stiffness: input, viscosity: input, covolume: optional(input) },
    real: flowOutput,
    ghost: ghostOutput,
    solution: optional({ pressure: output, contrast: output, sticks: output }),
    vacuum: maximum,
    unsolved: maximum,
  },
  (cell) => {
    const { h, gravity, distance, probe, material, solve, real, ghost, dot, withNormalPart } = cell;
    const isReal = distance.here < 0;
    const across = cell.neighbours(h, (a, side) =>
      distance.at(a, side) < 0 === isReal ? 0 : Math.abs(distance.at(a, side) - distance.here),
    );
    ghost.layer.set(0);
    if (!(cell.totalWeight(across) > 0)) return;

    const probeOf = (state: FlowState, read: (field: Input) => number): ProbeValues => ({
      state,
      constants: {
        gamma: read(probe.gamma),
        stiffness: read(probe.stiffness),
        ...(probe.covolume ? { covolume: read(probe.covolume) } : {}),
      },
      viscosity: read(probe.viscosity),
    });
    const here = probeOf(cell.stateAt(probe), (field) => field.here);
    const there = probeOf(cell.meanState(across, probe, h, gravity), (field) =>
      cell.meanOf(across, (a, side) => field.at(a, side)),
    );
    const [own, other] = isReal ? [here, there] : [there, here];
    const normal = cell.normalOf(distance, h, cell.inner);
    // In a fluid at rest, the pressure in this cell exceeds that at the front by this times the density.
    const head = distance.here * dot(gravity, normal);
    // A jump in pressure shifts the stiffness the other way, which leaves the speed of sound as it is.
    const atFront = (state: FlowState, constants: ProbeValues["constants"], jump = 0): GasState => ({
      density: state.density,
      velocity: dot(state.velocity, normal),
      pressure: state.pressure - head * state.density + jump,
      ...constants,
      stiffness: constants.stiffness - jump,
    });
    const atCell = ({ density, velocity, pressure }: GasState, tangential: readonly number[]): FlowState => ({
      density,
      velocity: withNormalPart(tangential, normal, velocity),
      pressure: pressure + head * density,
    });
    const gas = material.laws(material.constants);
    const withFit = (state: GasState): GasState => ({
      ...state,
      ...(gas.nobleAbel ?? gas.fit(state.density, state.pressure)),
    });

    const deep = atFront(own.state, own.constants);
    let front = deep;
    if (solve) {
      const opposite = atFront(other.state, other.constants, cell.surfaceTension * cell.curvature);
      const { found, leftDensity, velocity, pressure } = solve(deep, opposite);
      const [ours, theirs] = [deep, opposite].map((side) => side.density * cell.bulkModulus(side));
      cell.solution?.contrast.set(Math.sqrt(ours / theirs));
      if (found) {
        front = withFit({ ...deep, density: leftDensity, velocity, pressure });
      } else {
        cell.unsolved.add(cell.cellMark(cell.index, cell.cells));
        if (cell.leavesVacuum(deep, opposite)) cell.vacuum.add(cell.cellMark(cell.index, cell.cells));
      }
    }
    const current = cell.stateAt(real);
    const chosen = cell.rule({ near: withFit(atFront(current, own.constants)), deep, front });
    cell.solution?.pressure.set(front.pressure + head * front.density);
    if (isReal) {
      // The rules know nothing of voids, and would fill them.
      if (gas.cutOff === undefined || current.pressure >= gas.cutOff)
        cell.setState(real, atCell(chosen.real, current.velocity));
      return;
    }
    const weightedVelocity = (ownWeight: number, otherWeight: number): number[] =>
      own.state.velocity.map(
        (part, a) => part + (otherWeight / (ownWeight + otherWeight)) * (other.state.velocity[a] - part),
      );
    const noSlip = own.viscosity > 0 && other.viscosity > 0;
    cell.solution?.sticks.set(+noSlip);
    const shared = noSlip
      ? weightedVelocity(own.viscosity, other.viscosity)
      : weightedVelocity(own.state.density, other.state.density);
    cell.setState(ghost, atCell(chosen.ghost, noSlip ? shared : own.state.velocity));
    withNormalPart(shared, normal, front.velocity).forEach((part, a) => ghost.frontVelocity[a].set(part));
    ghost.layer.set(1);
  },
);
