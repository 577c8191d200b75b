import { faceGradient, mirror, type GridField } from "@isofront/grid";
import { Constant, fixed, input, optional, output, scalar, stencil, Variable } from "@isofront/stencil";
import type { Profile } from "./profile.js";
import { divergence, metric } from "./transport.js";

/** What a sharpening flux is made of, on one face. */
interface Face {
  readonly axis: number;
  readonly width: number;
  /** The unit normal, towards the inside. */
  readonly normal: readonly number[];
  /** The mean and the gradient of the field that the method differences. */
  readonly value: number;
  readonly gradient: readonly number[];
  /** The gradient's part along the normal. */
  readonly slope: number;
}

interface Method {
  /** Whether the normal comes from the marched distance, or from ψ. */
  readonly marches: boolean;
  /** Whether it differences the inverse of the profile, or ψ. */
  readonly maps: boolean;
  readonly flux: (face: Face) => number;
}

const alongNormal: Method["flux"] = ({ axis, width, normal, value, slope }) =>
  (value * (1 - value) - width * slope) * normal[axis];

/** The fluxes F of ∂ψ/∂τ + ∇·F = 0. The first three slowly deform a circle at rest. */
export const METHODS = {
  /** Olsson and Kreiss (2005): F = ψ(1 − ψ)n − ε∇ψ. */
  ok05: {
    marches: false,
    maps: false,
    flux: ({ axis, width, normal, value, gradient }) =>
      value * (1 - value) * normal[axis] - width * gradient[axis],
  },
  /** Olsson, Kreiss and Zahedi (2007): F = (ψ(1 − ψ) − ε∇ψ·n)n, which diffuses along the normal only. */
  ok07: { marches: false, maps: false, flux: alongNormal },
  /** Desjardins, Moureau and Pitsch (2008): the same, with a normal that ripples in ψ cannot spoil. */
  acls: { marches: true, maps: false, flux: alongNormal },
  /**
   * Chiodi and Desjardins (2017): F = (1 − |∇φ·n|)n / 4cosh²(φ/2ε), with φ the inverse of the profile. That is nearly
   * linear, so a correct profile is left almost untouched. It cannot mend a ψ outside [0, 1].
   */
  cd17: {
    marches: true,
    maps: true,
    flux: ({ axis, width, normal, value, slope }) =>
      ((1 - Math.abs(slope)) * normal[axis]) / (2 + 2 * Math.cosh(value / width)),
  },
} satisfies Record<string, Method>;

const findFluxes = stencil(
  "conservative.sharpeningFluxes",
  {
    faceGradient,
    formula: fixed<Method["flux"]>(),
    h: [scalar],
    width: scalar,
    band: optional(scalar),
    open: [scalar],
    aperture: [scalar],
    guide: input,
    field: input,
    flux: [output],
  },
  ({ faceGradient, formula, axes, h, width, band, open, aperture, guide, field, flux }) => {
    for (const axis of axes) {
      flux[axis].set(0);
      if (band !== undefined && Math.max(Math.abs(guide.here), Math.abs(guide.at(axis, -1))) >= band)
        continue;
      // A distance falls towards the inside, and ψ rises.
      // Across the face, four cells make the normal as smooth as it is along it. That keeps thin sheets better.
      const across =
        (guide.at(axis, 1) + guide.here - guide.at(axis, -1) - guide.at(axis, -2)) / (4 * h[axis]);
      const inward = faceGradient(guide, axis, h)
        .map((part, a) => (a === axis && band !== undefined ? across : part))
        .map((part) => (band === undefined ? part * width : -part));
      const length = Math.hypot(...inward) + 1e-100;
      const normal = inward.map((part) => part / length);
      const gradient = faceGradient(field, axis, h);
      const slope = axes.reduce((total, a) => total + gradient[a] * normal[a], 0);
      flux[axis].set(
        open[axis] *
          aperture[axis] *
          formula({ axis, width, normal, value: (field.here + field.at(axis, -1)) / 2, gradient, slope }),
      );
    }
  },
);

const applyFluxes = stencil(
  "conservative.sharpen",
  { divergence, metric, step: scalar, flux: [input], psi: output },
  ({ divergence, metric, step, flux, psi }) =>
    psi.set(psi.here - step * divergence(metric, (a, side) => flux[a].at(a, side))),
);

/**
 * Prepares to sharpen ψ over a span of pseudo-time, which is a length, with the normal frozen. It takes forward Euler
 * steps in flux form, with no flux through any boundary. `flux` is a field at faces, which holds the flux of
 * each step when `afterStep` is called.
 */
export function prepareSharpening(
  profile: Profile,
  flux: GridField,
  name: keyof typeof METHODS,
  cut?: { weight: GridField; openFaces: GridField },
): (span: number, afterStep?: (length: number) => void) => void {
  const { psi, width } = profile;
  const grid = psi.mesh;
  const { marches, maps, flux: formula }: Method = METHODS[name];
  const guide = marches ? profile.phi : grid.field("frozen", { boundary: () => mirror });
  const freeze = marches ? undefined : grid.assignment(guide, psi);
  const step = new Variable();
  const fields = {
    band: marches ? profile.band : undefined,
    guide,
    field: maps ? profile.mapped : psi,
    flux: flux.components,
  };
  const fluxes = grid.bind(
    findFluxes,
    {
      formula,
      h: grid.spacing,
      width,
      open: grid.innerFaces,
      aperture: cut?.openFaces.components ?? grid.axes.map(() => new Constant(1)),
      ...fields,
    },
    grid.allNodes,
  );
  const apply = grid.bind(applyFluxes, {
    metric: { h: grid.spacing, ...grid.weights, ...(cut && { cell: cut.weight }) },
    step,
    flux: flux.components,
    psi,
  });
  const h = Math.min(...grid.spacing);
  const longest = 0.25 * h * Math.min(1, h / (2 * width));

  return (span, afterStep) => {
    const count = Math.ceil(span / longest - 1e-9);
    if (count <= 0) return;
    step.value = span / count;
    grid.fillGhosts(psi);
    if (freeze) freeze(0);
    else profile.march({ trusted: 1, order: 1 });
    grid.fillGhosts(guide);
    for (let n = 0; n < count; n++) {
      if (maps && n > 0) profile.map();
      fluxes.run();
      apply.run();
      afterStep?.(step.value);
      grid.fillGhosts(psi);
    }
  };
}
