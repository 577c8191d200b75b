/** Lists of two are for the inside and the outside. */
import { isCut, viewOfFront } from "@isofront/poisson";
import { input, maximum, minimum, output, scalar, stencil, sum, type Input } from "@isofront/stencil";

const front = { viewOfFront, h: [scalar], inner: [input], phi: input };

export const setInitial = stencil(
  "phaseChange.initial",
  { phi: scalar, initial: [scalar], temperature: output, before: output },
  ({ phi, initial, temperature, before }) => {
    temperature.set(phi < 0 ? initial[0] : initial[1]);
    before.set(phi);
  },
);

/**
 * C ∂T/∂t = ∇·(k∇T) + s by BDF2, with ∂T/∂t = trend + (T − guess)/τ. A cell that the front has passed takes its
 * heat with it into the other phase, from where that reaches the front. To drop it would lose a tenth of a fast crystal.
 */
export const predict = stencil(
  "phaseChange.predict",
  {
    phi: scalar,
    melting: scalar,
    capacities: [scalar],
    sources: [scalar],
    dt: scalar,
    tau: scalar,
    before: scalar,
    temperature: output,
    trend: output,
    guess: output,
    load: output,
  },
  ({ phi, melting, capacities, sources, dt, tau, before, temperature, trend, guess, load }) => {
    const [capacity, earlier] = [phi, before].map((each) => (each < 0 ? capacities[0] : capacities[1]));
    if (capacity !== earlier) {
      temperature.set(melting + (earlier / capacity) * (temperature.here - melting));
      trend.set((earlier / capacity) * trend.here);
    }
    guess.set(temperature.here + dt * trend.here);
    load.set(capacity * (guess.here / tau - trend.here) + (phi < 0 ? sources[0] : sources[1]));
  },
);

export const accept = stencil(
  "phaseChange.accept",
  { dt: scalar, phi: scalar, solution: scalar, temperature: output, trend: output, before: output },
  ({ dt, phi, solution, temperature, trend, before }) => {
    trend.set((solution - temperature.here) / dt);
    temperature.set(solution);
    before.set(phi);
  },
);

/** What a cell beside the front holds of it: the area that its cut edges stand for, and that times ∂T/∂n. */
export const findCutFluxes = stencil(
  "phaseChange.cutFluxes",
  { ...front, isCut, melting: scalar, temperature: scalar, area: output, flux: output },
  ({ viewOfFront, isCut, axes, h, inner, phi, melting, temperature, area, flux }) => {
    const { isBeside, distance } = viewOfFront(phi, inner, h);
    area.set(0);
    flux.set(0);
    if (!isBeside) return;
    let total = 0;
    for (const a of axes)
      for (const step of [-1, 1])
        total += isCut(phi, inner, a, step) ? Math.abs(phi.at(a, step) - phi.here) / h[a] ** 2 : 0;
    area.set(total);
    flux.set((total * (temperature - melting)) / distance);
  },
);

/**
 * ∂T/∂n of each phase, from the very flux that the solve lets through the cut edges, so that the heat which leaves a phase
 * is the heat which moves the front. It is averaged over the adjacent cells with weights 1, 2, 1, as that of a single
 * cell follows the steps of the grid, and an undercooled front would grow them into fingers.
 */
export const findGradients = stencil(
  "phaseChange.gradients",
  { phi: input, area: input, flux: input, inside: output, outside: output },
  ({ axes, phi, area, flux, inside, outside }) => {
    if (!(area.here > 0)) return;
    const around = (side: Input, value: Input, axis: number): number => {
      if (axis === axes.length) return side.here < 0 === phi.here < 0 ? value.here : 0;
      const at = (k: number): number => around(side.shifted(axis, k), value.shifted(axis, k), axis + 1);
      return at(-1) + 2 * at(0) + at(1);
    };
    const gradient = around(phi, flux, 0) / around(phi, area, 0);
    if (phi.here < 0) inside.set(gradient);
    else outside.set(gradient);
  },
);

/** Stefan's condition. `factors` holds ±k/L of each phase. */
export const findSpeed = stencil(
  "phaseChange.speed",
  { ...front, ripples: [scalar], factors: [scalar], gradients: [scalar], speed: output, decay: maximum },
  ({ viewOfFront, h, inner, phi, ripples, factors, gradients, speed, decay }) => {
    const [within, beyond] = gradients.map((gradient, n) => factors[n] * gradient);
    speed.set(within + beyond);
    const { isBeside, normal } = viewOfFront(phi, inner, h);
    const ripple = normal.reduce((total, part, a) => total + part * part * ripples[a], 0);
    decay.add(isBeside ? ripple * (Math.abs(within) + Math.abs(beyond)) : 0);
  },
);

export const sumUp = stencil(
  "phaseChange.diagnostics",
  {
    melting: scalar,
    capacities: [scalar],
    weight: scalar,
    phi: scalar,
    temperature: scalar,
    sensible: sum,
    size: sum,
    least: minimum,
    most: maximum,
  },
  ({ melting, capacities, weight, phi, temperature, sensible, size, least, most }) => {
    sensible.add(weight * (phi < 0 ? capacities[0] : capacities[1]) * (temperature - melting));
    size.add(weight);
    least.add(temperature);
    most.add(temperature);
  },
);
