/**
 * The jumps at a front that is held as fractions C (after Francois et al., 2006; Popinet, 2009). A face has the mean
 * density of its two cells. Surface tension is σκ ΔC/h, differenced as the pressure is, which so balances a constant
 * curvature exactly. Gravity acts at the front likewise, so that a level surface rests wherever it crosses the grid.
 * Weakness: the pressure gradient is of first order in the cells that the front cuts.
 */
import { ghostFluid, PRESSURE_JUMP, type JumpProblem, type PreparedJump } from "@isofront/incompressible";
import { prepareFrontCorrections } from "@isofront/incompressible/internal";
import { component, InputError, part } from "@isofront/kernel";
import { helper, input, output, scalar, stencil, type Input, type Seen } from "@isofront/stencil";
import { z } from "zod";

const densities = { inside: scalar, outside: scalar } as const;

/** The density of a cell that holds a fraction of the inside. */
export function cellDensity({ inside, outside }: Seen<typeof densities>, fraction: number): number {
  return outside + (inside - outside) * fraction;
}

/** The mass around the low face along an axis, which is half that of each of its cells, times the metric's weight. */
export const faceMass = helper(
  { cellDensity },
  ({ cellDensity }) =>
    (own: Seen<typeof densities>, fraction: Input, weight: Input, axis: number): number =>
      (weight.here * cellDensity(own, fraction.here) +
        weight.at(axis, -1) * cellDensity(own, fraction.at(axis, -1))) /
      2,
);

/** A value of the front at the low face along an axis: the mean over those of its two cells that the front cuts. */
function frontValue(field: Input, fraction: Input, axis: number): number {
  const [own, below] = [0, -1].map((k) => (Math.abs(fraction.at(axis, k) - 0.5) < 0.5 - 1e-6 ? 1 : 0));
  return own === below ? (field.here + field.at(axis, -1)) / 2 : own > 0 ? field.here : field.at(axis, -1);
}

const findMobility = stencil(
  "balancedForce.density",
  { faceMass, densities, fraction: input, weight: input, mobility: [output] },
  ({ faceMass, axes, densities, fraction, weight, mobility }) => {
    for (const a of axes)
      mobility[a].set((weight.here + weight.at(a, -1)) / (2 * faceMass(densities, fraction, weight, a)));
  },
);

const findTension = stencil(
  "balancedForce.tension",
  { frontValue, h: [scalar], sigma: scalar, fraction: input, curvature: input, tension: [output] },
  ({ frontValue, axes, h, sigma, fraction, curvature, tension }) => {
    for (const a of axes)
      tension[a].set(
        (sigma * frontValue(curvature, fraction, a) * (fraction.here - fraction.at(a, -1))) / h[a],
      );
  },
);

/**
 * With e = g·x at the front, the inside's excess weight is (ρ_in − ρ_out)(∇P − e ∇C), for P = C g·x. The pressure takes up
 * any gradient, so only −e ∇C moves the fluid. P is chosen as C e + H (g·x − e), with H = 1 where C > 1/2, which leaves a
 * fluid at rest its true pressure at every cell's centre. So outputs and outflows need no correction. The solver gives a
 * face the weight of its own density, and this adds the difference.
 */
const weighAtFront = stencil(
  "balancedForce.weight",
  {
    frontValue,
    h: [scalar],
    gravity: [scalar],
    centre: [scalar],
    densities,
    fraction: input,
    elevation: input,
    inner: [scalar],
    mobility: [scalar],
    tension: [output],
  },
  ({ frontValue, axes, h, gravity, centre, densities, fraction, elevation, inner, mobility, tension }) => {
    const own = axes.reduce((sum, a) => sum + gravity[a] * centre[a], 0);
    for (const a of axes) {
      if (
        inner[a] === 0 ||
        (fraction.here === fraction.at(a, -1) && fraction.here * (1 - fraction.here) === 0)
      )
        continue;
      const front = frontValue(elevation, fraction, a);
      const potential = (k: number): number =>
        fraction.at(a, k) * (elevation.at(a, k) - front) +
        (fraction.at(a, k) > 0.5 ? own + k * h[a] * gravity[a] - elevation.at(a, k) : 0);
      const excess = ((densities.inside - densities.outside) * (potential(0) - potential(-1))) / h[a];
      tension[a].set(tension[a].here + excess + (densities.outside - 1 / mobility[a]) * gravity[a]);
    }
  },
);

/** The guess for the pressure follows the front, since each cell has the jump times its fraction. */
const followFront = stencil(
  "balancedForce.followFront",
  { sigma: scalar, before: scalar, after: scalar, curvature: scalar, pressure: output },
  ({ sigma, before, after, curvature, pressure }) =>
    pressure.set(pressure.here + sigma * curvature * (after - before)),
);

function prepareBalancedForce(problem: JumpProblem): PreparedJump {
  const { fluids, volumes, pressure, gravity } = problem;
  if (!volumes)
    throw new InputError(
      "balanced-force needs an interface that moves by volume fluxes, such as volume-of-fluid, and a momentum other than extended",
      ["pressureJump"],
    );
  if (problem.stressJump)
    throw new InputError("expected auto or ghost-fluid, since the viscous stress is sharp", ["pressureJump"]);
  const grid = pressure.mesh;
  const { before, after: fraction } = volumes;
  const [{ density: inside, tension: sigma }] = fluids.within;
  const densities = { inside, outside: fluids.outside.density };
  const [curvature] = fluids.curvatures();
  const h = grid.spacing;
  const mobility = problem.mobility.components;
  const tension = problem.tension.components;
  const weigh = grid.bind(
    findMobility,
    { densities, fraction, weight: grid.weights.cell, mobility },
    grid.allNodes,
  );
  const corrections = prepareFrontCorrections(problem, {
    field: fraction,
    indicator: (share) => share,
    isSharp: false,
  });
  const calls: { run(): unknown }[] = [
    fluids.bind(findTension, { h, sigma, fraction, curvature, tension }, grid.allNodes),
    corrections,
  ];
  if (sigma > 0) calls.push(grid.bind(followFront, { sigma, before, after: fraction, curvature, pressure }));
  if (gravity?.some(Boolean) && inside !== densities.outside) {
    // Nothing reads the fractions of the last step any more, so their memory serves.
    const elevation = before;
    const centre = grid.axes.map((a) => grid.table(a, (i) => grid.coordinate(a, i)));
    const args = {
      h,
      gravity,
      centre,
      densities,
      fraction,
      elevation,
      inner: grid.innerFaces,
      mobility,
      tension,
    };
    calls.push(
      { run: volumes.prepareElevation(gravity, elevation) },
      grid.bind(weighAtFront, args, grid.allNodes),
    );
  }
  return {
    fields: [],
    actsOnOutflows: corrections.actsOnOutflows,
    updateDensity: () => void weigh.run(),
    updateTension() {
      for (const call of calls) call.run();
    },
  };
}

/** The `balanced-force` pressure jump. */
export const balancedForce = component({
  kind: PRESSURE_JUMP,
  type: "balanced-force",
  distributes: true,
  description:
    "Takes density, surface tension and weight from the fractions of an interface such as volume-of-fluid.",
  options: z.strictObject({}),
  create: () => ({ prepare: prepareBalancedForce }),
});

/** The `auto` pressure jump. */
export const automaticJump = component({
  kind: PRESSURE_JUMP,
  type: "auto",
  distributes: true,
  description:
    "balanced-force where the interface moves by volume fluxes and the stress is not sharp, else ghost-fluid.",
  options: z.strictObject({
    otherwise: part(PRESSURE_JUMP, [ghostFluid])
      .prefault(ghostFluid())
      .describe("What serves where balanced-force does not."),
  }),
  create: ({ otherwise }) => ({
    prepare: (problem) =>
      problem.volumes && !problem.stressJump ? prepareBalancedForce(problem) : otherwise.prepare(problem),
  }),
});
