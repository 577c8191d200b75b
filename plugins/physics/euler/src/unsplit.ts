import {
  flowInput,
  flowOutput,
  isPossible,
  materialParameter,
  setState,
  stateAt,
  type FlowState,
  type GasScheme,
} from "@isofront/gas-dynamics";
import { eachPrimitive, exerted, halfStepChange, turned, turnedBack } from "@isofront/gas-dynamics/internal";
import type { UnsplitFluxes } from "@isofront/ghost-fluid";
import type { GridField } from "@isofront/grid";
import { monotonisedCentral } from "@isofront/reconstruction";
import { fixed, scalar, stencil } from "@isofront/stencil";
import type { Faces } from "./faces.js";
import type { Material } from "./material.js";

/** Advances a cell half a step along some axes, by limited slopes. If that is impossible it stays as it is. */
const halfStep = stencil(
  "euler.halfStep",
  {
    stateAt,
    setState,
    isPossible,
    eachPrimitive,
    exerted,
    halfStepChange,
    monotonisedCentral,
    turned,
    turnedBack,
    along: fixed<readonly number[]>(),
    lines: [{ h: scalar, dt: scalar, gravity: scalar, spreading: scalar }],
    material: materialParameter,
    flow: flowInput,
    midway: flowOutput,
  },
  (cell) => {
    const { material, flow, stateAt, eachPrimitive } = cell;
    const gas = material.laws(material.constants);
    const own = stateAt(flow);
    const changes = cell.along.map((axis): FlowState => {
      const [low, here, high] = [-1, 0, 1].map((k) => {
        const state = stateAt(flow, axis, k);
        return { ...state, velocity: cell.turned(state.velocity, axis) };
      });
      const slope = eachPrimitive(
        [low, here, high].map((state) => ({ ...state, pressure: cell.exerted(state.pressure, gas) })),
        ([a, b, c]) => cell.monotonisedCentral(b - a, c - b),
      );
      const change = cell.halfStepChange(here, slope, { ...cell.lines[axis], gas });
      return { ...change, velocity: cell.turnedBack(change.velocity, axis) };
    });
    const midway = eachPrimitive([own, ...changes], (parts) => parts.reduce((total, part) => total + part));
    cell.setState(cell.midway, cell.isPossible(midway, gas) ? midway : own);
  },
);

/**
 * The mean fluxes of a step along all axes, from one state. A scheme that sweeps sees each cell half a step on along the
 * other axes, which makes it the unsplit MUSCL-Hancock method. One with an integrator sees it so along all axes, and
 * takes no stages. Both are of second order in time, and stable while the Courant numbers of the axes add to under 1.
 * @param stores - One for each axis.
 * @param ready - Sets `faces.fastest` for this material.
 */
export function prepareUnsplit(
  medium: Material,
  faces: Faces,
  {
    scheme,
    stores,
    ready,
  }: { scheme: GasScheme; stores: readonly (readonly GridField[])[]; ready: () => void },
): UnsplitFluxes {
  const { grid, material, flow, cells } = medium;
  const midway = scheme.integrator || grid.dimension > 1 ? medium.newFlow() : undefined;
  const lines = grid.axes.map((axis) => faces.lineAlong(axis));
  const sweeps = grid.axes.map((axis) => {
    const along = grid.axes.filter((a) => scheme.integrator || a !== axis);
    const isNew = midway && (axis === 0 || !scheme.integrator);
    return {
      predict: isNew
        ? grid.bind(halfStep, { along, lines, material, flow, midway: midway.flow }, cells)
        : undefined,
      ...faces.bind(medium, axis, { scheme, flow: midway?.flow, store: stores[axis] }),
    };
  });
  return {
    fluxes: sweeps.map(({ flux }) => flux),
    insistPossible: (marks) => medium.insistPossible(marks),
    find({ time, dt }) {
      ready();
      medium.fillGhosts(time);
      for (const { predict, find } of sweeps) {
        if (predict?.run()) midway!.fillGhosts(time + 0.5 * dt);
        find();
      }
    },
  };
}
