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
import { fixed, input, maximum, scalar, stencil } from "@isofront/stencil";
import { ghostOutput } from "./extension.js";
import { dot, meanState, normalOf, withNormalPart } from "./neighbours.js";
import type { GhostFluidRule } from "./rules.js";

/**
 * For one material, which is the left one: solves the problem between its probe and the other's, and applies the rule
 * to the first layer of ghosts and to its real cells beside the front. Without a solver, the probe is the prediction.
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
    tension: scalar,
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

    const traits = [probe.gamma, probe.stiffness, probe.viscosity];
    const here = { state: cell.stateAt(probe), traits: traits.map((trait) => trait.here) };
    const there = {
      state: cell.meanState(across, probe, h, gravity),
      traits: traits.map((trait) => cell.meanOf(across, (a, side) => trait.at(a, side))),
    };
    const [own, other] = isReal ? [here, there] : [there, here];
    const normal = cell.normalOf(distance, h, cell.inner);
    const head = distance.here * dot(gravity, normal);
    const atFront = (state: FlowState, gamma: number, stiffness: number, jump = 0): GasState => ({
      density: state.density,
      velocity: dot(state.velocity, normal),
      pressure: state.pressure - head * state.density + jump,
      gamma,
      stiffness: stiffness - jump,
    });
    const atCell = ({ density, velocity, pressure }: GasState, along: readonly number[]): FlowState => ({
      density,
      velocity: withNormalPart(along, normal, velocity),
      pressure: pressure + head * density,
    });
    const withFit = (state: GasState): GasState => ({
      ...state,
      ...material.laws(material.constants).fit(state.density, state.pressure),
    });

    const deep = atFront(own.state, own.traits[0], own.traits[1]);
    let front = deep;
    if (solve) {
      const facing = atFront(other.state, other.traits[0], other.traits[1], cell.tension * cell.curvature);
      const { found, leftDensity, velocity, pressure } = solve(deep, facing);
      if (found) {
        front = withFit({ ...deep, density: leftDensity, velocity, pressure });
      } else {
        cell.unsolved.add(cell.cellMark(cell.index, cell.cells));
        if (cell.leavesVacuum(deep, facing)) cell.vacuum.add(cell.cellMark(cell.index, cell.cells));
      }
    }
    const current = cell.stateAt(real);
    const ruled = cell.rule({ near: withFit(atFront(current, deep.gamma, deep.stiffness)), deep, front });
    if (isReal) {
      cell.setState(real, atCell(ruled.real, current.velocity));
      return;
    }
    const blend = (mine: number, theirs: number): number[] =>
      own.state.velocity.map(
        (part, a) => part + (theirs / (mine + theirs)) * (other.state.velocity[a] - part),
      );
    const sticks = own.traits[2] > 0 && other.traits[2] > 0;
    const shared = sticks
      ? blend(own.traits[2], other.traits[2])
      : blend(own.state.density, other.state.density);
    cell.setState(ghost, atCell(ruled.ghost, sticks ? shared : own.state.velocity));
    withNormalPart(shared, normal, front.velocity).forEach((part, a) => ghost.frontVelocity[a].set(part));
    ghost.layer.set(1);
  },
);
