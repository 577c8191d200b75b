/** The cells that a hard material gains in a step. Their ghosts were not advanced, so they need a state. */
import { meanOf, neighbours } from "@isofront/distance/internal";
import {
  flowInput,
  flowOutput,
  gasState,
  isentropicDensity,
  materialParameter,
  setState,
  stateAt,
  type FlowState,
} from "@isofront/gas-dynamics";
import { eachPrimitive } from "@isofront/gas-dynamics/internal";
import { fixed, input, output, scalar, stencil, sum } from "@isofront/stencil";
import { outwardSlope } from "./continuation.js";

/**
 * Such a cell takes p*, the entropy of its neighbours in the material, and their velocity continued along each axis.
 * `regions` are the distances after the move, and `distance` is the material's before it.
 */
export const findJoining = stencil(
  "frontFlux.findJoining",
  {
    neighbours,
    meanOf,
    stateAt,
    setState,
    gasState,
    isentropicDensity,
    eachPrimitive,
    outwardSlope,
    medium: fixed<number>(),
    regions: [scalar],
    h: [scalar],
    material: materialParameter,
    distance: input,
    hard: scalar,
    rim: input,
    frontPressure: scalar,
    flow: flowInput,
    joined: flowOutput,
    joins: output,
    count: sum,
  },
  (cell) => {
    const { medium, regions, h, material, distance, rim, flow, frontPressure } = cell;
    const deepest = Math.min(...regions);
    const isOwn = medium < regions.length ? deepest < 0 && regions[medium] === deepest : !(deepest < 0);
    cell.joins.set(0);
    if (!(isOwn && cell.hard > 0)) return;
    const gas = material.laws(material.constants);
    const adjacent = cell.neighbours(h, (a, side) =>
      distance.at(a, side) < 0 ? (distance.here - distance.at(a, side)) ** 2 + 1e-18 * h[a] ** 2 : 0,
    );
    const continued = adjacent.map(({ axis, side }): FlowState => {
      const last = cell.stateAt(flow, axis, side);
      const slope = cell.outwardSlope({ axis, flow, gas, distance, rim, head: 0 }, side, -side);
      // Voids pass into the cell as they are.
      const pressure = gas.cutOff !== undefined && last.pressure < gas.cutOff ? last.pressure : frontPressure;
      return {
        density: cell.isentropicDensity(cell.gasState(last, gas), pressure),
        velocity: last.velocity.map((part, a) => part + slope.velocity[a]),
        pressure,
      };
    });
    cell.setState(
      cell.joined,
      cell.eachPrimitive(continued, (values) =>
        cell.meanOf(adjacent, (a, side) => values[2 * a + (side + 1) / 2]),
      ),
    );
    cell.joins.set(1);
    cell.count.add(1);
  },
);

export const adoptJoining = stencil(
  "frontFlux.adoptJoining",
  { stateAt, setState, joins: scalar, joined: flowInput, flow: flowOutput },
  ({ stateAt, setState, joins, joined, flow }) => {
    if (joins > 0) setState(flow, stateAt(joined));
  },
);
