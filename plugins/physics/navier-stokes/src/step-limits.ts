import { BDF2_GROWTH, diffusionStep } from "@isofront/incompressible";
import { forcedStep, type StepLimit, type TimeSettings } from "@isofront/kernel";
import type { Scheme } from "@isofront/schemes";
import { Constant, input, maximum, scalar, stencil } from "@isofront/stencil";
import type { Flow } from "./flow.js";
import type { Options } from "./options.js";

/** Extrapolated BDF2 with third-order upwinding is linearly stable to about 0.46; the limiter carries it further. */
const DEFAULT_COURANT = 0.4;
const LARGEST_COURANT = 0.45;
const STABLE_COURANT = 2 / 3;
/** That of third-order upwinding. */
const USUAL_STIFFNESS = 1.5;

const findRates = stencil(
  "navierStokes.rates",
  {
    h: [scalar],
    open: scalar,
    velocity: [input],
    velocityRate: [scalar],
    crossing: maximum,
    crossingGrowth: maximum,
  },
  ({ axes, h, open, velocity, velocityRate, crossing, crossingGrowth }) => {
    if (open === 0) return;
    crossing.add(
      axes.reduce((rate, a) => rate + Math.abs(velocity[a].here + velocity[a].at(a, 1)) / (2 * h[a]), 0),
    );
    crossingGrowth.add(axes.reduce((rate, a) => rate + Math.abs(velocityRate[a]) / h[a], 0));
  },
);

/** The greatest mean of 1/h² over the directions along the front, which lies where a field crosses a level. */
const findFineness = stencil(
  "navierStokes.fineness",
  { h: [scalar], phi: input, level: scalar, fineness: maximum },
  ({ axes, h, phi, level, fineness }) => {
    if (Math.min(...axes.map((a) => (phi.here - level) * (phi.at(a, -1) - level))) > 0) return;
    const squares = axes.map((a) => ((phi.at(a, 1) - phi.at(a, -1)) / h[a]) ** 2);
    const total = squares.reduce((sum, square) => sum + square, 1e-100);
    fineness.add(axes.reduce((sum, a) => sum + (1 - squares[a] / total) / h[a] ** 2, 0) / (axes.length - 1));
  },
);

/** Prepares to find the spacing of the grid along the front, which sets the shortest wave that the front can carry. */
function prepareFrontSpacing({ grid, fluids, volumes }: Flow): () => number {
  const finest = Math.min(...grid.spacing);
  const { coarsest } = grid;
  if (coarsest < 1.5 * finest) return () => finest;
  const fronts = volumes
    ? [{ phi: volumes.after, level: 0.5 }]
    : fluids.distances().map((phi) => ({ phi, level: 0 }));
  const calls = fronts.map((front) => fluids.bind(findFineness, { h: grid.spacing, ...front }));
  return () => Math.max(coarsest ** -2, ...calls.map((call) => call.run().fineness)) ** -0.5;
}

/**
 * A profile that fluxes carry grows a zigzag under a viscous gas once ν dt/h² is about 20. Beyond this value the capillary
 * step falls, to half at most.
 */
const MOST_DIFFUSION = 8;

/** Both kinds of wave on a front are stepped as by leapfrog. The shortest has a period of a few of these steps. */
function prepareWaveLimits(flow: Flow, gravity: readonly number[], isDiffuse: boolean): () => StepLimit[] {
  const { fluids } = flow;
  if (fluids.within.length === 0) return () => [];
  const all =
    fluids.within.length > 1 ? fluids.within : [...fluids.within, { ...fluids.outside, tension: 0 }];
  let stiffness = 0;
  let atwood = 0;
  all.forEach((one, n) => {
    for (const other of all.slice(n + 1)) {
      const total = one.density + other.density;
      stiffness = Math.max(stiffness, (one.tension + other.tension) / total);
      atwood = Math.max(atwood, Math.abs(one.density - other.density) / total);
    }
  });
  const spacing = prepareFrontSpacing(flow);
  // Long steps whose length follows a wave's speed feed it a little energy. Volume fluxes damp too little to outweigh that.
  const share = flow.volumes && fluids.differWidely ? 0.5 : 1;
  const diffusivity =
    isDiffuse && fluids.differWidely
      ? Math.max(...fluids.materials.map(({ viscosity, density }) => viscosity / density))
      : 0;
  return () => {
    const h = spacing();
    const capillary = Math.sqrt(h ** 3 / (2 * Math.PI * stiffness));
    const buoyant = Math.sqrt(h / (atwood * Math.PI * Math.hypot(...gravity)));
    const calm = Math.max(capillary / 2, Math.min((MOST_DIFFUSION * h ** 2) / diffusivity, capillary));
    return [
      { name: "capillary", step: calm, stable: 2.5 * capillary },
      { name: "gravity wave", step: share * buoyant, stable: 4 * buoyant },
    ];
  };
}

/** Prepares the limits on a flow's step, as a function of the length of the last one (0 before the first). */
export function prepareStepLimits(
  flow: Flow,
  { force = [], gravity = [0] }: Options,
  scheme: Scheme,
  { start, end, cfl = DEFAULT_COURANT }: TimeSettings,
  isDiffuse = false,
): (lastStep: number) => StepLimit[] {
  const { grid, fluids, boundaries } = flow;
  const rates = grid.bind(findRates, {
    h: grid.spacing,
    open: flow.solids?.openCells ?? new Constant(1),
    velocity: flow.velocity.components,
    velocityRate: flow.velocityRate.components,
  });
  const courant = Math.min(cfl, LARGEST_COURANT) * Math.min(1, USUAL_STIFFNESS / scheme.stiffness);
  const waves = prepareWaveLimits(flow, gravity, isDiffuse);
  const changes =
    boundaries.variesInTime || force.some((part) => typeof part !== "number" && part.variesInTime);
  const forced = changes ? [{ name: "changing force", step: forcedStep({ start, end }) }] : [];
  const diffusivity = Math.max(...fluids.materials.map(({ viscosity, density }) => viscosity / density));

  return (lastStep) => {
    const { crossing, crossingGrowth } = rates.run();
    boundaries.update(flow.time);
    const rate = Math.max(crossing, boundaries.crossingRate());
    return [
      ...waves(),
      ...forced,
      { name: "advection", step: courant / rate, stable: STABLE_COURANT / rate },
      { name: "acceleration", step: Math.sqrt(courant / crossingGrowth) },
      {
        name: "viscous start",
        step: diffusionStep(Math.min(...grid.spacing) ** 2 / diffusivity, flow.time - start),
      },
      { name: "step growth", step: BDF2_GROWTH * lastStep || Infinity },
    ];
  };
}
