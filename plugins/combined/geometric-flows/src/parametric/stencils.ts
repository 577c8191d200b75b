import type { LawFunction } from "@isofront/expression";
import {
  fixed,
  helper,
  input,
  maximum,
  minimum,
  output,
  scalar,
  stencil,
  type Input,
} from "@isofront/stencil";

function gradientOf(field: Input, h: readonly number[]): number[] {
  return h.map((spacing, a) => (field.at(a, 1) - field.at(a, -1)) / (2 * spacing));
}

/** The unit normal of the level through a cell, or zeros where φ is flat. */
const normalOf = helper({ gradientOf }, ({ gradientOf }) => (phi: Input, h: readonly number[]): number[] => {
  const gradient = gradientOf(phi, h);
  const length = Math.hypot(...gradient);
  return gradient.map((slope) => (length > 1e-8 ? slope / length : 0));
});

/** ∂ψ/∂(arclength) along the level, anticlockwise, from the cosine and sine of 2πψ/period. */
const densityOf = helper(
  { gradientOf },
  ({ gradientOf }) =>
    (
      [cos, sin]: readonly Input[],
      [nx, ny]: readonly number[],
      h: readonly number[],
      period: number,
    ): number => {
      const along = (field: Input): number => nx * gradientOf(field, h)[1] - ny * gradientOf(field, h)[0];
      return (
        (period * (cos.here * along(sin) - sin.here * along(cos))) /
        (2 * Math.PI * (cos.here ** 2 + sin.here ** 2))
      );
    },
);

/** 1 near the front, and falling smoothly to 0 over the outer part of the reach. */
function taper(distance: number, reach: number): number {
  const left = Math.max(0, Math.min((1 - Math.abs(distance) / reach) / 0.36, 1));
  return left * left * (3 - 2 * left);
}

export const findPhases = stencil(
  "parametric.phases",
  { period: scalar, parameter: scalar, phases: [output] },
  ({ period, parameter, phases: [cos, sin] }) => {
    cos.set(Math.cos((2 * Math.PI * parameter) / period));
    sin.set(Math.sin((2 * Math.PI * parameter) / period));
  },
);

/** f = |∂(x, y)/∂s|. Where that is unbounded it is set to 0, and left for the extension to replace. */
export const findStretch = stencil(
  "parametric.stretch",
  { normalOf, densityOf, h: [scalar], period: scalar, phi: input, phases: [input], stretch: output },
  ({ normalOf, densityOf, h, period, phi, phases, stretch }) => {
    const density = Math.abs(densityOf(phases, normalOf(phi, h), h, period));
    stretch.set(density > 0 ? 1 / density : 0);
  },
);

/** The least density of the parameter beside the front. */
export const findSparsest = stencil(
  "parametric.sparsest",
  { normalOf, densityOf, h: [scalar], period: scalar, phi: input, phases: [input], sparsest: minimum },
  ({ normalOf, densityOf, h, period, phi, phases, sparsest }) => {
    const normal = normalOf(phi, h);
    const isBeside = Math.abs(phi.here) < Math.max(...h) && Math.hypot(...normal) > 0;
    sparsest.add(isBeside ? densityOf(phases, normal, h, period) : Infinity);
  },
);

const moving = {
  normalOf,
  taper,
  h: [scalar],
  reach: scalar,
  point: [scalar],
  time: scalar,
  phi: input,
  velocity: [output],
  crossing: maximum,
} as const;

/**
 * v(x, y, xₛ, yₛ), with (xₛ, yₛ) = (−φ_y, φ_x)/(φ_x ψ_y − φ_y ψ_x). Away from the front the levels of φ and ψ may touch,
 * so the density is held above half the least on the front.
 */
export const conjugateMotion = stencil(
  "parametric.conjugate",
  {
    ...moving,
    densityOf,
    laws: fixed<readonly LawFunction[]>(),
    period: scalar,
    sparsest: scalar,
    phases: [input],
  },
  ({
    normalOf,
    taper,
    densityOf,
    axes,
    h,
    reach,
    point,
    time,
    phi,
    velocity,
    crossing,
    laws,
    period,
    sparsest,
    phases,
  }) => {
    const [normal, share] = [normalOf(phi, h), taper(phi.here, reach)];
    const density = Math.max(densityOf(phases, normal, h, period), sparsest / 2);
    const tangent = [-normal[1] / density, normal[0] / density];
    const moves = share > 0 && Math.hypot(...tangent) > 0;
    for (const a of axes) velocity[a].set(moves ? share * laws[a](point, time, tangent) : 0);
    crossing.add(axes.reduce((sum, a) => sum + Math.abs(velocity[a].here) / h[a], 0));
  },
);

/** The normal speed g f, and the same as a vector. */
export const arclengthMotion = stencil(
  "parametric.arclength",
  { ...moving, law: fixed<LawFunction>(), stretch: scalar, speed: output },
  ({ normalOf, taper, axes, h, reach, point, time, phi, velocity, crossing, law, stretch, speed }) => {
    const [normal, share] = [normalOf(phi, h), taper(phi.here, reach)];
    speed.set(
      share * stretch * Math.hypot(...normal) > 0
        ? share * stretch * law(point, time, [-stretch * normal[1], stretch * normal[0]])
        : 0,
    );
    for (const a of axes) velocity[a].set(speed.here * normal[a]);
    crossing.add(axes.reduce((sum, a) => sum + Math.abs(velocity[a].here) / h[a], 0));
  },
);

/** Adds g κ f² to the rate of f. `bending` is κ|∇φ|, and κ is held to what the grid can show. */
export const addStretching = stencil(
  "parametric.stretching",
  { gradientOf, h: [scalar], phi: input, bending: scalar, speed: scalar, stretch: scalar, rate: output },
  ({ gradientOf, h, phi, bending, speed, stretch, rate }) => {
    const most = 1 / Math.min(...h);
    const curvature = bending / Math.max(Math.hypot(...gradientOf(phi, h)), 1e-8);
    rate.set(rate.here + speed * stretch * Math.max(-most, Math.min(curvature, most)));
  },
);

/** The velocity sign(φ) n, with a smoothed sign, which carries values away from the front. */
export const outwardMotion = stencil(
  "parametric.outward",
  { normalOf, h: [scalar], phi: input, velocity: [output] },
  ({ normalOf, axes, h, phi, velocity }) => {
    const [normal, sign] = [normalOf(phi, h), phi.here / Math.hypot(phi.here, Math.max(...h))];
    for (const a of axes) velocity[a].set(sign * normal[a]);
  },
);
