import { checkVector, formula, law } from "@isofront/expression";
import { planeFraction, shape } from "@isofront/geometry";
import { POISSON_SOLVER, type Grid } from "@isofront/grid";
import { InputError, part, type Formula } from "@isofront/kernel";
import { multigrid } from "@isofront/multigrid";
import { BUILT_IN_SCHEMES, eno, SCHEME } from "@isofront/schemes";
import { fixed, helper, input, output, scalar, stencil } from "@isofront/stencil";
import { z } from "zod";

export const options = z.strictObject({
  shape: shape.describe(
    "φ at the start. It is never made a distance. Along a periodic axis it may rise by a constant.",
  ),
  sheet: z
    .strictObject({
      width: z.number().positive().describe("The values of |φ| over which it is smoothed: six cells or so."),
    })
    .optional()
    .describe("A vortex sheet on φ = 0, across which the velocity jumps by 1/|∇φ|."),
  patch: z
    .strictObject({ vorticity: z.number().describe("Positive anticlockwise.") })
    .optional()
    .describe("In its place: a uniform vorticity where φ < 0."),
  profile: law("phi").optional().describe("In the place of either: the vorticity as a formula of phi."),
  direction: z
    .array(formula)
    .optional()
    .describe(
      "In 3D: the vector η at the start, by which the vorticity is multiplied. It must lie in the levels of φ, and have no divergence.",
    ),
  scheme: part(SCHEME, BUILT_IN_SCHEMES).prefault(eno()).describe("How φ and η are carried."),
  solver: part(POISSON_SOLVER, [multigrid]).prefault(multigrid()).describe("Solves for the stream function."),
});

export type Options = z.output<typeof options>;

/** P, from φ and its change over the cell along each axis. */
type Profile = (phi: number, changes: readonly number[]) => number;

/** Checks the options against the grid, and returns the profile that they choose. */
export function profileOf(grid: Grid, { sheet, patch, profile, direction }: Options): Profile {
  if (grid.dimension < 2 || grid.metric !== "cartesian")
    throw new InputError("it works on a Cartesian grid in 2D or 3D", ["type"]);
  if ([sheet, patch, profile].filter(Boolean).length !== 1)
    throw new InputError("give one of sheet, patch and profile");
  if (!direction === (grid.dimension === 3))
    throw new InputError("expected a vector in 3D, and none in 2D", ["direction"]);
  checkVector(grid, direction, ["direction"]);
  if (profile?.variesInTime || profile?.axes.length)
    throw new InputError("it may depend on phi only", ["profile"]);
  if (sheet)
    return helper(
      sheet,
      ({ width }): Profile =>
        (phi) =>
          Math.abs(phi) < width ? (1 + Math.cos((Math.PI * phi) / width)) / (2 * width) : 0,
    );
  if (patch)
    return helper(
      { ...patch, planeFraction },
      ({ vorticity, planeFraction }): Profile =>
        (phi, changes) =>
          vorticity * planeFraction(phi, changes),
    );
  return helper(
    { at: profile!.at },
    ({ at }): Profile =>
      (phi) =>
        at([], 0, [phi]),
  );
}

/** By how much a function rises over each periodic axis, where that is the same on every line; otherwise 0. */
export function periodicRises(grid: Grid, phi: Formula, time: number): number[] {
  const { min, max } = grid.bounds;
  return grid.axes.map((axis) => {
    if (!grid.periodic[axis]) return 0;
    const pairs = [0.13, 0.29, 0.47, 0.61, 0.83].map((share) => {
      const point = grid.axes.map((a) => min[a] + ((share * (a + 1)) % 1) * (max[a] - min[a]));
      return [0, 1].map((turns) =>
        phi.at(point.with(axis, point[axis] + turns * (max[axis] - min[axis])), time),
      );
    });
    const [rises, slack] = [
      pairs.map(([low, high]) => high - low),
      1e-9 * Math.max(...pairs.flat().map(Math.abs)),
    ];
    return Math.abs(rises[0]) > slack && rises.every((rise) => Math.abs(rise - rises[0]) <= slack)
      ? rises[0]
      : 0;
  });
}

/** φ = its periodic part + slopes · point, taken at the image that is nearest to 0; and ω = P(φ) η. */
export const findVorticity = stencil(
  "vortex.vorticity",
  {
    profile: fixed<Profile>(),
    h: [scalar],
    point: [scalar],
    slopes: [scalar],
    rise: scalar,
    periodic: input,
    direction: [scalar],
    phi: output,
    vorticity: [output],
  },
  ({ axes, profile, h, point, slopes, rise, periodic, direction, phi, vorticity }) => {
    const whole = axes.reduce((value, a) => value + slopes[a] * point[a], periodic.here);
    phi.set(rise > 0 ? whole - rise * Math.floor(whole / rise + 0.5) : whole);
    const strength = profile(
      phi.here,
      axes.map((a) => (periodic.at(a, 1) - periodic.at(a, -1)) / 2 + slopes[a] * h[a]),
    );
    vorticity.forEach((part, a) => part.set(strength * (direction[a] ?? 1)));
  },
);

/** Adds to the rates of φ's periodic part and of η what they have beside their advection: −v·slopes, and η·∇v. */
export const addStretching = stencil(
  "vortex.stretching",
  { h: [scalar], slopes: [scalar], velocity: [input], direction: [scalar], rates: [output] },
  ({ axes, h, slopes, velocity, direction, rates: [own, ...others] }) => {
    own.set(axes.reduce((rate, a) => rate - slopes[a] * velocity[a].here, own.here));
    others.forEach((rate, n) =>
      rate.set(
        axes.reduce(
          (sum, a) => sum + (direction[a] * (velocity[n].at(a, 1) - velocity[n].at(a, -1))) / (2 * h[a]),
          rate.here,
        ),
      ),
    );
  },
);
