import { GRID, GridMotion, type GhostRule } from "@isofront/grid";
import { adaptive, pairs } from "@isofront/integrators";
import {
  COMMUNICATOR,
  component,
  INTEGRATOR,
  INTERFACE,
  optional as maybe,
  TIME,
  type TimeIntegrator,
  WARNINGS,
  type Warning,
} from "@isofront/kernel";
import { distanceOptions } from "@isofront/level-set";
import { fixed, helper, input, optional, output, scalar, stencil, sum, type Input } from "@isofront/stencil";
import { z } from "zod";
import { depthOf, profileAt, pull, SATURATED } from "./potential.js";
import { NonLocalLevelSet, profileOptions, type Discretisation, type Setting } from "./representation.js";

/** The weights of the differences across 1 and 2 cells to each side. */
interface Weights {
  readonly first: readonly number[];
  readonly second: readonly number[];
}

const CENTRAL = {
  2: { weights: { first: [1 / 2], second: [1] }, stiffness: { first: 1, second: 1 } },
  4: {
    weights: { first: [8 / 12, -1 / 12], second: [16 / 12, -1 / 12] },
    stiffness: { first: 1.373, second: 4 / 3 },
  },
};

/** The gradient, the Laplacian, and n·∇∇φ·n, which is 0 where φ is flat. */
function differentiate(
  phi: Input,
  axes: readonly number[],
  h: readonly number[],
  { first, second }: Weights,
  thickness: number,
): { gradient: number[]; laplacian: number; across: number } {
  const slope = (value: (k: number) => number, a: number): number =>
    first.reduce((total, weight, n) => total + weight * (value(n + 1) - value(-n - 1)), 0) / h[a];
  const gradient = axes.map((a) => slope((k) => phi.at(a, k), a));
  let [laplacian, across, squared] = [0, 0, 1e-14 / thickness ** 2];
  for (const a of axes) {
    const bend =
      second.reduce(
        (total, weight, n) => total + weight * (phi.at(a, n + 1) - 2 * phi.here + phi.at(a, -n - 1)),
        0,
      ) /
      h[a] ** 2;
    laplacian += bend;
    squared += gradient[a] ** 2;
    across += bend * gradient[a] ** 2;
    for (let b = 0; b < a; b++)
      across += 2 * gradient[a] * gradient[b] * slope((k) => slope((m) => phi.shifted(a, k).at(b, m), b), a);
  }
  return { gradient, laplacian, across: across / squared };
}

const profileTerms = {
  differentiate,
  pull,
  weights: fixed<Weights>(),
  h: [scalar],
  thickness: scalar,
  phi: input,
} as const;

/** Central differences, with no upwinding. Weakness: only f^g damps their ripples, so M must keep up with the motion. */
const findRate = stencil(
  "nonLocal.rate",
  {
    ...profileTerms,
    mobility: scalar,
    velocity: optional([scalar]),
    normalSpeed: optional(scalar),
    curvature: optional(scalar),
    revolved: optional({ radius: scalar, ways: scalar }),
    rate: output,
  },
  ({
    differentiate,
    pull,
    axes,
    weights,
    h,
    thickness,
    phi,
    mobility,
    velocity,
    normalSpeed,
    curvature,
    revolved,
    rate,
  }) => {
    const { gradient, laplacian, across } = differentiate(phi, axes, h, weights, thickness);
    let change = -mobility * (pull(phi.here) - (thickness ** 2 / 2) * across);
    if (velocity !== undefined) for (const a of axes) change -= velocity[a] * gradient[a];
    if (normalSpeed !== undefined) change -= normalSpeed * Math.hypot(...gradient);
    const around = revolved === undefined ? 0 : (revolved.ways * gradient[0]) / revolved.radius;
    if (curvature !== undefined) change += curvature * (laplacian - across + around);
    rate.set(change);
  },
);

const sumErrors = stencil(
  "nonLocal.profileError",
  { ...profileTerms, squares: sum },
  ({ differentiate, pull, axes, weights, h, thickness, phi, squares }) =>
    squares.add(
      (pull(phi.here) - (thickness ** 2 / 2) * differentiate(phi, axes, h, weights, thickness).across) ** 2,
    ),
);

const shapeProfile = stencil(
  "nonLocal.profile",
  { profileAt, thickness: scalar, distance: scalar, phi: output },
  ({ profileAt, thickness, distance, phi }) => phi.set(profileAt(distance / thickness)),
);

/** An inflow brings the profile of its distance from the edge of the inside. */
const bringProfile = (thickness: number): GhostRule["ghost"] =>
  helper(
    { profileAt, thickness },
    ({ profileAt, thickness }): GhostRule["ghost"] =>
      ({ value }) =>
        profileAt(value / thickness),
  );

/** Continues the distance in a straight line, with a slope of at most `value` thicknesses to a cell. Far from any front, a
 * line towards zero is flattened, or an inflow could invent one. */
const continueProfile = helper(
  { depthOf, profileAt, saturated: SATURATED },
  ({ depthOf, profileAt, saturated }): GhostRule["ghost"] =>
    ({ inner, layer, value }) => {
      const [edge, next] = [Math.abs(inner(0)), Math.abs(inner(1))];
      if (Math.max(edge, next) > 1 - 1e-9 || (edge > saturated && edge < next)) return inner(0);
      const [depth, within] = [depthOf(inner(0)), depthOf(inner(1))];
      return profileAt(depth + layer * Math.max(-value, Math.min(depth - within, value)));
    },
);

const FLAT_ANGLE: Warning = {
  id: "flat contact angle",
  what: "non-local-level-set holds a contact angle in the ghosts of its profile, which misses angles beyond 60 to 120 degrees and can shake a drop",
  cure: "Use level-set, conservative-level-set, volume-of-fluid or front-tracking.",
};

function byDifferences(order: 2 | 4, integrator: TimeIntegrator, setting: Setting): Discretisation {
  const { profile: phi, distance, thickness, mobility, boundaries } = setting;
  const grid = phi.mesh;
  const { weights, stiffness } = CENTRAL[order];
  const ghost = bringProfile(thickness);
  grid.setBoundary(phi, ({ name, axis }) => {
    const inflow = boundaries.inflows.get(name);
    return inflow
      ? { ghost, value: inflow.source }
      : (boundaries.wall(name) ?? { ghost: continueProfile, value: grid.spacing[axis] / thickness });
  });
  const [motion, rate] = [new GridMotion(grid, setting.motions), grid.field("rate")];
  const { velocity, normalSpeed, curvature } = motion;
  const terms = { weights, h: grid.spacing, thickness, phi };
  const revolved = grid.radius === undefined ? undefined : { radius: grid.radius, ways: grid.revolutions };
  const evaluate = grid.bind(findRate, {
    ...terms,
    mobility,
    velocity,
    normalSpeed,
    curvature,
    revolved,
    rate,
  });
  const errors = grid.bind(sumErrors, terms);
  const begin = grid.bind(shapeProfile, { thickness, distance, phi });
  const show = (): void => grid.fillGhosts(phi);
  const stepper = integrator.stepper({
    state: [phi],
    rates: [rate],
    evaluate(time) {
      show();
      setting.announce();
      motion.update(time);
      evaluate.run();
    },
  });
  const profileError = (): number => {
    show();
    return Math.sqrt(errors.run().squares / grid.cellCount);
  };
  return { motion, unknowns: phi, stepper, stiffness, start: () => void begin.run(), show, profileError };
}

/** The error that the default integrator allows in a step. */
const TOLERANCE = { absolute: 1e-4, relative: 0 };

/** The `non-local-level-set` representation. */
export const nonLocalLevelSet = component({
  kind: INTERFACE,
  type: "non-local-level-set",
  description:
    "A smooth profile that restores itself, so it needs no reinitialisation, by central differences and Cash-Karp. Thin features fade.",
  options: profileOptions.extend({
    order: z.literal([2, 4]).default(4).describe("That of the central differences."),
    symmetry: distanceOptions.shape.symmetry,
  }),
  needs: {
    grid: GRID,
    time: TIME,
    chosen: maybe(INTEGRATOR),
    communicator: COMMUNICATOR,
    warnings: WARNINGS,
  },
  create(given, { grid, time, chosen, communicator, warnings }) {
    for (const name of given.symmetry) grid.side(name, ["symmetry"]);
    const integrator = chosen ?? adaptive(pairs.cashKarp, TOLERANCE, communicator);
    const discretise = (setting: Setting): Discretisation => {
      const angles = setting.motions.flatMap(({ wetting, contactAngles }) =>
        Object.values((wetting && contactAngles) ?? {}),
      );
      if (angles.some((angle) => Math.abs(angle - 90) > 30)) warnings.raise(FLAT_ANGLE);
      return byDifferences(given.order, integrator, setting);
    };
    return new NonLocalLevelSet(grid, given, time, {
      type: "non-local-level-set",
      symmetry: given.symmetry,
      integrator,
      discretise,
    });
  },
});
