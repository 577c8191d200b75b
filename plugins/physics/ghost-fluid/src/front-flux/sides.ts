/** Which side of a front is hard and which is soft, and the ghosts of the soft one. */
import { meanOf, neighbours } from "@isofront/distance/internal";
import {
  bulkModulus,
  flowInput,
  gasState,
  materialParameter,
  setState,
  stateAt,
  type FlowState,
} from "@isofront/gas-dynamics";
import { exerted } from "@isofront/gas-dynamics/internal";
import { minmod } from "@isofront/reconstruction";
import { fixed, input, maximum, output, scalar, stencil } from "@isofront/stencil";
import { ghostOutput } from "../extension.js";
import { bendOf, dot, normalOf, withNormalPart } from "../neighbours.js";

export const THRESHOLDS = {
  /** A side is hard if its ρc is this many times the other's, which is then soft. */
  leastContrast: 3,
  /** A stronger wave is left to the ghosts of `mgfm`: on the hard side as a share of ρc², on the soft side of p. */
  hardWave: 0.01,
  softWave: 0.05,
  /** The `bendOf` above which a material has a sharp rim. */
  sharpness: 0.2,
};

/**
 * Marks a material's sharp rims, and the ghosts beside it across which it is hard. Where it is soft, the front is a wall
 * to it that moves at u*. The ghost then comes from the adjacent cells: it has the velocity that the line through u* has
 * at the face, and the pressure that a sound wave needs to bring the cell's own velocity there to it. Ghosts from the second cell, as `mgfm`
 * makes them, feed the sound that is trapped in a bubble.
 */
export const chooseSides = stencil(
  "frontFlux.sides",
  {
    neighbours,
    meanOf,
    stateAt,
    setState,
    gasState,
    bulkModulus,
    exerted,
    minmod,
    bendOf,
    normalOf,
    dot,
    withNormalPart,
    thresholds: fixed<typeof THRESHOLDS>(),
    h: [scalar],
    gravity: [scalar],
    inner: [input],
    material: materialParameter,
    distance: input,
    flow: flowInput,
    solution: { pressure: scalar, contrast: scalar, sticks: scalar },
    ghost: ghostOutput,
    hard: output,
    rim: output,
    anyHard: maximum,
  },
  (cell) => {
    const { h, gravity, material, distance, flow, solution, ghost, thresholds, dot, stateAt } = cell;
    cell.rim.set(+(cell.bendOf(distance, h) > thresholds.sharpness));
    cell.hard.set(0);
    if (ghost.layer.here !== 1) return;

    const gas = material.laws(material.constants);
    const adjacent = cell.neighbours(h, (a, side) =>
      distance.at(a, side) < 0 ? h[a] * (distance.here - distance.at(a, side)) : 0,
    );
    const carried = (a: number, side: number): number =>
      cell.exerted(flow.pressure.at(a, side), gas) - side * h[a] * gravity[a] * flow.density.at(a, side);
    const near: FlowState = {
      density: cell.meanOf(adjacent, (a, side) => flow.density.at(a, side)),
      velocity: flow.velocity.map((part) => cell.meanOf(adjacent, (a, side) => part.at(a, side))),
      pressure: cell.meanOf(adjacent, carried),
    };
    const modulus = cell.bulkModulus(cell.gasState(near, gas));
    const wave = Math.max(
      ...adjacent.map(({ axis, side, weight }) =>
        weight > 0 ? Math.abs(solution.pressure - carried(axis, side)) : 0,
      ),
    );
    // A face through which the flow is supersonic cannot be given a pressure.
    const isSubsonic = near.density * Math.max(...near.velocity.map((part) => part ** 2)) < modulus;
    cell.hard.set(
      +(solution.contrast > thresholds.leastContrast && isSubsonic && wave < thresholds.hardWave * modulus),
    );
    cell.anyHard.add(cell.hard.here);
    if (!(solution.contrast * thresholds.leastContrast < 1 && wave < thresholds.softWave * near.pressure))
      return;

    const normal = cell.normalOf(distance, h, cell.inner);
    const predicted = stateAt(ghost);
    const atFront = dot(predicted.velocity, normal);
    const atFace = cell.meanOf(adjacent, (a, side) => {
      const theta = distance.at(a, side) / (distance.at(a, side) - distance.here);
      const [last, before] = [side, 2 * side].map((k) => dot(stateAt(flow, a, k).velocity, normal));
      const within = distance.at(a, 2 * side) < 0 ? 0.5 * (last + before) : atFront;
      return atFront + ((0.5 - theta) * (atFront - within)) / (0.5 + theta);
    });
    const halfSlope = cell.meanOf(adjacent, (a, side) => {
      const [last, before] = [side, 2 * side].map((k) => dot(stateAt(flow, a, k).velocity, normal));
      return distance.at(a, 2 * side) < 0 ? 0.5 * (last - before) : 0;
    });
    const gap = atFace - dot(near.velocity, normal);
    const rise = Math.sqrt(near.density * modulus) * (cell.minmod(halfSlope, gap) - gap);
    if (!(Math.abs(rise) < 0.5 * near.pressure)) return;
    cell.setState(ghost, {
      density: near.density * (1 + rise / modulus),
      velocity: cell.withNormalPart(solution.sticks > 0 ? predicted.velocity : near.velocity, normal, atFace),
      pressure: near.pressure + rise,
    });
  },
);
