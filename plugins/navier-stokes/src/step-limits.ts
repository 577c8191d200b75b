import type { StepLimit, TimeSettings } from "@isofront/kernel";
import { input, maximum, scalar, stencil } from "@isofront/stencil";
import type { FlowFields } from "./flow-fields.js";
import type { Options } from "./options.js";

/** Extrapolated BDF2 with third-order upwinding is linearly stable to about 0.46; the limiter carries it further. */
const DEFAULT_COURANT = 0.4;
const LARGEST_COURANT = 0.45;
const STABLE_COURANT = 2 / 3;
/** BDF2 is stable while a step is under 2.4 times the last. */
const GROWTH = 1.5;

/** A force that is zero now may act later, so one that varies in time is looked at this often in a run. */
const LEAST_FORCED_STEPS = 100;

const findRates = stencil(
  "navierStokes.rates",
  { h: [scalar], velocity: [input], slope: [scalar], crossing: maximum, quickening: maximum },
  ({ axes, h, velocity, slope, crossing, quickening }) => {
    crossing.add(
      axes.reduce((rate, a) => rate + Math.abs(velocity[a].here + velocity[a].at(a, 1)) / (2 * h[a]), 0),
    );
    quickening.add(axes.reduce((rate, a) => rate + Math.abs(slope[a]) / h[a], 0));
  },
);

/** Prepares the limits on a flow's step, as a function of the length of the last one (0 before the first). */
export function prepareStepLimits(
  flow: FlowFields,
  options: Options,
  { start, end, cfl = DEFAULT_COURANT }: TimeSettings,
): (lastStep: number) => StepLimit[] {
  const { grid } = flow;
  const { inside, outside, surfaceTension, gravity = [0] } = options;
  const rates = grid.bind(findRates, {
    h: grid.spacing,
    velocity: flow.velocity.components,
    slope: flow.slope.components,
  });
  const courant = Math.min(cfl, LARGEST_COURANT);
  const h = Math.min(...grid.spacing);

  // Both kinds of wave on the front are stepped as by leapfrog. The shortest has a period of a few of these steps.
  const steady: StepLimit[] = [];
  if (inside) {
    const total = inside.density + outside.density;
    const capillary = Math.sqrt((total * h ** 3) / (2 * Math.PI * surfaceTension));
    const buoyant = Math.sqrt(
      (total * h) / (Math.abs(inside.density - outside.density) * Math.PI * Math.hypot(...gravity)),
    );
    steady.push(
      { name: "capillary", step: capillary, stable: 2.5 * capillary },
      { name: "gravity wave", step: buoyant, stable: 4 * buoyant },
    );
  }
  if (options.force?.some((part) => typeof part !== "number" && part.variesInTime)) {
    steady.push({ name: "changing force", step: (end - start) / LEAST_FORCED_STEPS || Infinity });
  }
  const diffusivity = Math.max(
    ...[inside, outside].map((fluid) => (fluid ? fluid.viscosity / fluid.density : 0)),
  );

  return (lastStep) => {
    const { crossing, quickening } = rates.run();
    const rate = Math.max(crossing, flow.walls.crossingRate);
    return [
      ...steady,
      { name: "advection", step: courant / rate, stable: STABLE_COURANT / rate },
      { name: "acceleration", step: Math.sqrt(courant / quickening) },
      lastStep > 0
        ? { name: "step growth", step: GROWTH * lastStep }
        : { name: "viscous start", step: h ** 2 / diffusivity },
    ];
  };
}
