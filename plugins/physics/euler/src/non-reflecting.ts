import {
  bulkModulus,
  flowOutput,
  gasState,
  isPossible,
  materialParameter,
  setState,
  stateAt,
  type EquationOfState,
  type FlowOf,
} from "@isofront/gas-dynamics";
import { turned, turnedFlow } from "@isofront/gas-dynamics/internal";
import type { GridField, Side } from "@isofront/grid";
import { minmod } from "@isofront/reconstruction";
import {
  BoxList,
  fixed,
  grown,
  input,
  scalar,
  slab,
  stencil,
  type Call,
  type Output,
} from "@isofront/stencil";

/** The rate at which a flat side returns to a given pressure, over c/L (after Poinsot and Lele, 1992). */
const RELAXATION = 0.25;

/**
 * Sets the ghosts beyond a side from its two sound waves, with u along the outward normal n. The one that leaves,
 * p + ρc·u, is continued by a limited slope. The one that enters, w = p − ρc·u, gets the slope that it has in sound
 * which only leaves: ∂w/∂n = ½ρc ∇ₜ·u + (k/r)(ρc·u − ½(p − p∞)). The first term is of the second order in the angle of a
 * wave (after Engquist and Majda, 1977). The second holds where the side is a cylinder (k = 1) or a sphere (k = 2), and
 * for a sphere it is exact (after Bayliss and Turkel, 1980). Weakness: it is linear, so a strong shock leaves an echo.
 */
const radiate = stencil(
  "euler.radiate",
  {
    stateAt,
    setState,
    gasState,
    bulkModulus,
    isPossible,
    minmod,
    order: fixed<readonly number[]>(),
    outward: fixed<number>(),
    layers: fixed<number>(),
    h: [scalar],
    gravity: scalar,
    /** k/r for the side itself, and for a ring that lies in it. */
    curvature: scalar,
    ringCurvature: scalar,
    relaxation: scalar,
    farPressure: input,
    material: materialParameter,
    flow: flowOutput,
  },
  (cell) => {
    const { order, outward, h, material, flow, stateAt } = cell;
    const [axis] = order;
    const gas = material.laws(material.constants);
    const [own, ...within] = [0, 1, 2].map((depth) => stateAt(flow, axis, -outward * depth));
    if (gas.cutOff !== undefined && own.pressure <= gas.cutOff) return;
    const modulus = cell.bulkModulus(cell.gasState(own, gas));
    const impedance = Math.sqrt(own.density * modulus);
    const atRest = outward * cell.gravity * h[0] * own.density;
    const [near, deep, deeper] = [own, ...within].map(
      ({ pressure, velocity }, depth) => pressure + depth * atRest + impedance * outward * velocity[0],
    );
    const leaving = cell.minmod(near - deep, deep - deeper);

    const spreading = order.reduce(
      (total, a, n) =>
        n === 0 ? total : total + (flow.velocity[n].at(a, 1) - flow.velocity[n].at(a, -1)) / (2 * h[n]),
      cell.ringCurvature * own.velocity[order.indexOf(0)],
    );
    const far = cell.farPressure.at(axis, outward);
    const excess = Number.isFinite(far) ? own.pressure + atRest - far : 0;
    const curved = cell.curvature * (impedance * outward * own.velocity[0] - 0.5 * excess);
    const entering = h[0] * (0.5 * impedance * spreading + curved - cell.relaxation * excess);

    for (let layer = 1; layer <= cell.layers; layer++) {
      const rise = 0.5 * layer * (leaving + entering);
      const gain = (0.5 * layer * outward * (leaving - entering)) / impedance;
      const state = {
        density: own.density * (1 + rise / modulus),
        velocity: own.velocity.map((part, n) => (n === 0 ? part + gain : part)),
        pressure: own.pressure + rise + layer * atRest,
      };
      const beyond = (field: Output): Output => field.shifted(axis, outward * layer);
      if (cell.isPossible(state, gas))
        cell.setState(
          {
            density: beyond(flow.density),
            velocity: flow.velocity.map(beyond),
            pressure: beyond(flow.pressure),
          },
          state,
        );
    }
  },
);

/** A material at a non-reflecting side. */
export interface Radiation {
  readonly flow: FlowOf<GridField>;
  readonly material: EquationOfState;
  /** Along the side's axis. */
  readonly gravity: number;
  /** p∞, in the first ghosts. */
  readonly farPressure: GridField;
  /** Whether a flat side is to return to it. */
  readonly relaxes: boolean;
}

/** Prepares to change the ghosts that an outflow has beyond a side into those that let sound leave. */
export function bindRadiation(side: Side, { flow, relaxes, ...rest }: Radiation): Call {
  const { mesh: grid, ghosts: layers } = flow.density;
  const { axis, high } = side;
  const { revolutions, bounds } = grid;
  const edge = high ? grid.cells[axis] - 1 : 0;
  const isOuter = revolutions > 0 && axis === 0 && high;
  // One more cell all round, so that the corners do not depend on where ranks meet.
  const around = grown(
    grid.share,
    grid.axes.map(() => 1),
  );
  const boxes = new BoxList(grid.dimension, grid.touches(side) ? [slab(around, axis, edge, edge + 1)] : []);
  const args = {
    order: turned(grid.axes, axis),
    h: turned(grid.spacing, axis),
    outward: high ? 1 : -1,
    curvature: isOuter ? revolutions / bounds.max[0] : 0,
    ringCurvature: revolutions > 0 && axis > 0 ? grid.table(0, (i) => 1 / grid.coordinate(0, i)) : 0,
    relaxation: relaxes && !isOuter ? RELAXATION / (bounds.max[axis] - bounds.min[axis]) : 0,
  };
  return grid.bind(radiate, { ...rest, ...args, layers, flow: turnedFlow(flow, axis) }, boxes);
}
