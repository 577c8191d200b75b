/** The stencils that pose and solve a Riemann problem along the normal, in each cell beside a front. */
import {
  flowInput,
  flowOutput,
  gasState,
  leavesVacuum,
  materialParameter,
  setState,
  soundSpeed,
  stateAt,
  type ContactSolver,
  type FlowState,
  type GasState,
} from "@isofront/gas-dynamics";
import { cellMark } from "@isofront/grid";
import { fixed, input, maximum, optional, output, scalar, stencil } from "@isofront/stencil";
import { ghostOutput } from "./extension.js";
import { dot, meanOf, meanState, neighbours, normalOf, totalWeight, withNormalPart } from "./neighbours.js";
import type { GhostFluidRule } from "./rules.js";

const medium = {
  neighbours,
  totalWeight,
  meanOf,
  meanState,
  stateAt,
  setState,
  h: [scalar],
  gravity: [scalar],
  distance: input,
} as const;

/**
 * Writes what a material brings to the Riemann problem: the state one cell further within, along the normal. In 1D that
 * is U(i − 1). Given a step, it is the state at the foot of the characteristic that reaches the front within that.
 * A cell of a film that has nothing further within brings its own.
 */
export const probeWithin = stencil(
  "ghostFluid.probe",
  {
    ...medium,
    gasState,
    soundSpeed,
    dt: optional(scalar),
    material: materialParameter,
    viscosity: scalar,
    flow: flowInput,
    real: flowOutput,
    probe: { ...flowOutput, gamma: output, stiffness: output, viscosity: output },
  },
  (cell) => {
    const { h, gravity, distance, dt, material, flow, probe } = cell;
    if (distance.here > 0) return;
    const gas = material.laws(material.constants);
    const own = cell.stateAt(flow);
    const fall = (a: number, side: number): number => Math.max(0, distance.here - distance.at(a, side));
    const within = cell.neighbours(h, fall);
    const deep = cell.totalWeight(within) > 0 ? cell.meanState(within, flow, h, gravity) : own;
    const foot = (step: number): FlowState => {
      const beyond = cell.soundSpeed(cell.gasState(own, gas)) * step + distance.here;
      const gap = cell.meanOf(within, fall);
      const share = gap > 0 ? Math.max(0, Math.min(beyond / gap, 1)) : 0;
      const between = (near: number, far: number): number => near + share * (far - near);
      return {
        density: between(own.density, deep.density),
        velocity: own.velocity.map((part, a) => between(part, deep.velocity[a])),
        pressure: between(own.pressure, deep.pressure),
      };
    };
    const state = dt === undefined ? deep : foot(dt);
    const { gamma, stiffness } = gas.fit(state.density, state.pressure);
    cell.setState(cell.real, own);
    cell.setState(probe, state);
    probe.gamma.set(gamma);
    probe.stiffness.set(stiffness);
    probe.viscosity.set(cell.viscosity);
  },
);

/**
 * For one material, which is the left one: solves the problem between its probe and the other's, and applies the rule
 * to the first layer of ghosts and to its real cells beside the front. Without a solver, the probe is the prediction.
 * Along the front an inviscid material slips; two viscous ones share the velocity that balances their shear.
 * Weakness: the probes stand for states at the front, which is of first order.
 */
export const predictFront = stencil(
  "ghostFluid.predict",
  {
    ...medium,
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
