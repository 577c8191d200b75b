/** A probe is the state, sampled within a material, that the material brings to the Riemann problem at a front. */
import { meanOf, neighbours, totalWeight } from "@isofront/distance/internal";
import {
  exactCurve,
  flowInput,
  flowOutput,
  gasState,
  materialParameter,
  setState,
  soundSpeed,
  stateAt,
  type FlowState,
  type Gas,
} from "@isofront/gas-dynamics";
import { waveState, withoutVoids } from "@isofront/gas-dynamics/internal";
import { minmod } from "@isofront/reconstruction";
import { fixed, helper, input, optional, output, scalar, stencil } from "@isofront/stencil";
import { bendOf, dot, meanState, normalOf } from "./neighbours.js";

/** A material along the normal, from its cell beside the front inwards. */
export interface NormalLine {
  /** In 1D these are U(i), U(i − 1) and U(i − 2). In a film too thin to hold one, the one before stands in. */
  readonly near: FlowState;
  readonly deep: FlowState;
  readonly deeper: FlowState;
  /** How far `near` is from the front, and from `deep`. */
  readonly depth: number;
  readonly gap: number;
  /** Whether the material is too thin here to hold `deeper`, and its `bendOf`. */
  readonly isFilm: boolean;
  readonly bend: number;
  readonly normal: readonly number[];
  readonly gas: Gas;
  readonly dt: number;
}

export type Probe = (line: NormalLine) => FlowState;

/** The second cell. Weakness: it stands for the front, an error of ρc·h·∂u/∂n in p that damps slow motion. */
const secondCell: Probe = ({ deep }) => deep;

/** The foot of the characteristic that reaches the front within the step. Weakness: errors of the near cell feed back. */
const characteristicFoot: Probe = helper(
  { soundSpeed, gasState },
  ({ soundSpeed, gasState }) =>
    ({ near, deep, depth, gap, gas, dt }) => {
      const share = Math.max(0, Math.min((soundSpeed(gasState(near, gas)) * dt - depth) / gap, 1));
      const between = (first: number, second: number): number => first + share * (second - first);
      return {
        density: between(near.density, deep.density),
        velocity: near.velocity.map((part, a) => between(part, deep.velocity[a])),
        pressure: between(near.pressure, deep.pressure),
      };
    },
);

/** How much a quantity rises from the second cell to the front, from its rises towards the first and towards the second. */
type Continuation = (nearer: number, deeper: number, depth: number) => number;

/**
 * The second cell, with the Riemann invariant u + ∫dp/ρc of the incoming wave continued to the front. An outgoing wave
 * leaves that invariant constant, so in a plain Riemann problem this is just the second cell.
 */
export function extrapolated(rise: Continuation): Probe {
  return helper(
    { rise, waveState, exactCurve, dot },
    ({ rise, waveState, exactCurve, dot }) =>
      ({ near, deep, deeper, depth, gap, normal, gas }) => {
        const invariantChange = (from: FlowState, to: FlowState): number =>
          dot(to.velocity, normal) -
          dot(from.velocity, normal) +
          exactCurve(waveState(from, gas), to.pressure).change;
        const correction = rise(
          invariantChange(deep, near),
          invariantChange(deeper, deep),
          Math.min(depth / gap, 1.5),
        );
        return { ...deep, velocity: deep.velocity.map((part, a) => part + correction * normal[a]) };
      },
  );
}

const byMinmod: Continuation = helper(
  { minmod },
  ({ minmod }) =>
    (nearer, deeper, depth) =>
      (1 + depth) * minmod(nearer, deeper),
);

export const PROBES = {
  extrapolated: extrapolated(byMinmod),
  cells: secondCell,
  characteristics: characteristicFoot,
} as const;

/** Writes a material's probe in its cells beside the front, and copies its state in all its cells. */
export const probeWithin = stencil(
  "ghostFluid.probe",
  {
    neighbours,
    totalWeight,
    meanOf,
    meanState,
    stateAt,
    setState,
    normalOf,
    bendOf,
    waveState,
    withoutVoids,
    choose: fixed<Probe>(),
    h: [scalar],
    gravity: [scalar],
    inner: [input],
    dt: scalar,
    material: materialParameter,
    viscosity: scalar,
    distance: input,
    flow: flowInput,
    real: flowOutput,
    probe: { ...flowOutput, gamma: output, stiffness: output, viscosity: output, covolume: optional(output) },
  },
  (cell) => {
    const { h, gravity, distance, dt, material, flow, probe, totalWeight, meanState } = cell;
    if (distance.here > 0) return;
    cell.setState(cell.real, cell.stateAt(flow));
    if (totalWeight(cell.neighbours(h, (a, side) => +(distance.at(a, side) > 0))) === 0) return;

    const gas = material.laws(material.constants);
    const descent = (a: number, side: number): number => Math.max(0, distance.here - distance.at(a, side));
    const inwards = cell.neighbours(h, descent);
    const further = inwards.map(({ axis, side, weight }) => ({
      axis,
      side: 2 * side,
      weight: distance.at(axis, 2 * side) < distance.at(axis, side) ? weight : 0,
    }));
    const near = cell.withoutVoids(cell.stateAt(flow), gas);
    const deep = cell.withoutVoids(meanState(inwards, flow, h, gravity), gas);
    const deeper =
      totalWeight(further) > 0 ? cell.withoutVoids(meanState(further, flow, h, gravity), gas) : deep;
    const normal = cell.normalOf(distance, h, cell.inner);
    const line = {
      normal,
      isFilm: !(totalWeight(further) > 0),
      bend: cell.bendOf(distance, h),
      near,
      deep,
      deeper,
      depth: -distance.here,
      gap: cell.meanOf(inwards, descent),
      gas,
      dt,
    };
    const state = totalWeight(inwards) > 0 ? cell.choose(line) : near;
    const { gamma, stiffness, covolume = 0 } = cell.waveState(state, gas);
    cell.setState(probe, state);
    probe.gamma.set(gamma);
    probe.stiffness.set(stiffness);
    probe.covolume?.set(covolume);
    probe.viscosity.set(cell.viscosity);
  },
);
