import { FLOW, type StaggeredFlow } from "@isofront/incompressible";
import { AXIS_NAMES, component, InputError, SERVICE, type Participant } from "@isofront/kernel";
import { fixed, input, scalar, stencil, sum } from "@isofront/stencil";
import { z } from "zod";

const sumFilm = stencil(
  "film.sums",
  {
    axis: fixed<number>(),
    cos: scalar,
    sin: scalar,
    weight: scalar,
    fraction: scalar,
    velocity: input,
    even: sum,
    odd: sum,
    flow: sum,
  },
  ({ axis, cos, sin, weight, fraction, velocity, even, odd, flow }) => {
    even.add(weight * fraction * cos);
    odd.add(weight * fraction * sin);
    flow.add((weight * fraction * (velocity.here + velocity.at(axis, 1))) / 2);
  },
);

/** Follows the longest wave, A cos(k(y − position)), in the area that the inside has in each cross-section. */
function followWave({ grid, fluids, velocity }: StaggeredFlow, axis: number): Participant {
  const k = (2 * Math.PI) / (grid.cells[axis] * grid.spacing[axis]);
  const [cos, sin] = [Math.cos, Math.sin].map((wave) =>
    grid.table(axis, (i) => wave(k * grid.coordinate(axis, i))),
  );
  const [fraction] = fluids.fractions();
  const call = fluids.bind(sumFilm, {
    axis,
    cos,
    sin,
    weight: grid.weights.cell,
    fraction,
    velocity: velocity.components[axis],
  });
  const perSection = grid.cellMeasure / (grid.cells[axis] * grid.spacing[axis]);
  const measure = (): { waveAmplitude: number; flowRate: number; phase: number } => {
    const { even, odd, flow } = call.run();
    return {
      waveAmplitude: 2 * perSection * Math.hypot(even, odd),
      flowRate: perSection * flow,
      phase: Math.atan2(odd, even),
    };
  };
  let wavePosition = 0;
  let waveSpeed = NaN;
  return {
    start: () => void (wavePosition = measure().phase / k),
    afterStep({ dt }) {
      const turn = measure().phase - k * wavePosition;
      const moved = Math.atan2(Math.sin(turn), Math.cos(turn)) / k;
      wavePosition += moved;
      waveSpeed = moved / dt;
    },
    diagnostics() {
      const { waveAmplitude, flowRate } = measure();
      return {
        flowRate,
        waveAmplitude,
        wavePosition,
        waveSpeed: Number.isNaN(waveSpeed) ? undefined : waveSpeed,
      };
    },
    state: {
      save: () => ({ wave: Float64Array.of(wavePosition, waveSpeed) }),
      restore: ({ wave }) => void ([wavePosition, waveSpeed] = wave as Float64Array),
    },
  };
}

/** The `film` service. */
export const film = component({
  kind: SERVICE,
  type: "film",
  description:
    "Adds columns for a film or a jet along a periodic axis: its mean flow rate, and the amplitude, position and speed of its longest wave.",
  options: z.strictObject({ axis: z.enum(AXIS_NAMES).describe("The axis that it flows along.") }),
  needs: { flow: FLOW },
  create(given, { flow }) {
    const axis = AXIS_NAMES.indexOf(given.axis);
    if (!flow.grid.periodic[axis]) throw new InputError("expected a periodic axis of the mesh", ["axis"]);
    if (flow.fluids.within.length === 0) throw new InputError("a film needs an interface");
    return followWave(flow, axis);
  },
});
