/** Poses and solves a Riemann problem along the normal, in each cell beside a front. */
import { meanOf, neighbours, totalWeight } from "@isofront/distance/internal";
import {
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
import { fixed, input, maximum, scalar, stencil, type Input } from "@isofront/stencil";
import { ghostOutput } from "./extension.js";
import { dot, meanState, normalOf, withNormalPart } from "./neighbours.js";
import type { GhostFluidRule } from "./rules.js";

/** What one material brings to the Riemann problem. */
interface ProbeValues {
  readonly state: FlowState;
  readonly gamma: number;
  readonly stiffness: number;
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
    solve: fixed<ContactSolver | undefined>(),
    rule: fixed<GhostFluidRule>(),
    cells: [scalar],
    inner: [input],
    material: materialParameter,
    surfaceTension: scalar,
    curvature: scalar,
    probe: { ...flowInput, gamma: input, stiffness: input, viscosity: input },
    real: flowOutput,
    ghost: ghostOutput,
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
      gamma: read(probe.gamma),
      stiffness: read(probe.stiffness),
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
    const atFront = (state: FlowState, gamma: number, stiffness: number, jump = 0): GasState => ({
      density: state.density,
      velocity: dot(state.velocity, normal),
      pressure: state.pressure - head * state.density + jump,
      gamma,
      stiffness: stiffness - jump,
    });
    const atCell = ({ density, velocity, pressure }: GasState, tangential: readonly number[]): FlowState => ({
      density,
      velocity: withNormalPart(tangential, normal, velocity),
      pressure: pressure + head * density,
    });
    const withFit = (state: GasState): GasState => ({
      ...state,
      ...material.laws(material.constants).fit(state.density, state.pressure),
    });

    const deep = atFront(own.state, own.gamma, own.stiffness);
    let front = deep;
    if (solve) {
      const opposite = atFront(
        other.state,
        other.gamma,
        other.stiffness,
        cell.surfaceTension * cell.curvature,
      );
      const { found, leftDensity, velocity, pressure } = solve(deep, opposite);
      if (found) {
        front = withFit({ ...deep, density: leftDensity, velocity, pressure });
      } else {
        cell.unsolved.add(cell.cellMark(cell.index, cell.cells));
        if (cell.leavesVacuum(deep, opposite)) cell.vacuum.add(cell.cellMark(cell.index, cell.cells));
      }
    }
    const current = cell.stateAt(real);
    const chosen = cell.rule({ near: withFit(atFront(current, deep.gamma, deep.stiffness)), deep, front });
    if (isReal) {
      cell.setState(real, atCell(chosen.real, current.velocity));
      return;
    }
    const weightedVelocity = (ownWeight: number, otherWeight: number): number[] =>
      own.state.velocity.map(
        (part, a) => part + (otherWeight / (ownWeight + otherWeight)) * (other.state.velocity[a] - part),
      );
    const noSlip = own.viscosity > 0 && other.viscosity > 0;
    const shared = noSlip
      ? weightedVelocity(own.viscosity, other.viscosity)
      : weightedVelocity(own.state.density, other.state.density);
    cell.setState(ghost, atCell(chosen.ghost, noSlip ? shared : own.state.velocity));
    withNormalPart(shared, normal, front.velocity).forEach((part, a) => ghost.frontVelocity[a].set(part));
    ghost.layer.set(1);
  },
);
