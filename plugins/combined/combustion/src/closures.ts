import { checkFormula, formula } from "@isofront/expression";
import { MappedGrid, type Grid, type GridField } from "@isofront/grid";
import { component, InputError, kind } from "@isofront/kernel";
import { fixed, input, optional, output, scalar, stencil, type Input, type Source } from "@isofront/stencil";
import { z } from "zod";

/** What a closure reads and sets. All is at cells. */
export interface FilteredFlame {
  readonly grid: Grid;
  readonly laminarSpeed: Source;
  readonly marksteinDiffusivity: Source;
  /** To the filtered front, negative in the burnt gas. */
  readonly distance: GridField;
  /** Asks for the resolved velocity, with its ghosts. It is kept up to date only if asked for within `prepare`. */
  velocity(): GridField;
  /** To set: the turbulent burning velocity, relative to the fresh gas. */
  readonly speed: GridField;
  /** To set: the whole coefficient of curvature, Markstein's and the turbulent diffusivity together. */
  readonly diffusivity: GridField;
}

/** A model of the wrinkles that a large-eddy simulation does not resolve. */
export interface FlameClosure {
  /** Binds the model. The function that it returns sets `speed` and `diffusivity` for a time. */
  prepare(flame: FilteredFlame): (time: number) => void;
}

/** The kind of a flame's `closure` option. */
export const FLAME_CLOSURE = kind<FlameClosure>(
  "flame-closure",
  "Gives a filtered flame its speed and diffusivity",
);

/** s_T − s_L from s_L, the fluctuation v′, the filter's width and the model's constants. It is compiled in a stencil. */
type Wrinkling = (
  laminar: number,
  fluctuation: number,
  width: number,
  constants: readonly number[],
) => number;

/** √(2 S:S), without the gas's expansion across the flame, which is no turbulence. */
function strainRate(
  velocity: readonly Input[],
  phi: Input,
  axes: readonly number[],
  h: readonly number[],
  radius?: number,
): number {
  const slope = (field: Input, a: number): number => (field.at(a, 1) - field.at(a, -1)) / (2 * h[a]);
  const sum = (term: (a: number) => number): number => axes.reduce((total, a) => total + term(a), 0);
  const hoop = radius === undefined ? 0 : velocity[0].here / radius;
  const expansion = (sum((a) => slope(velocity[a], a)) + hoop) / (sum((a) => slope(phi, a) ** 2) + 1e-20);
  const strain = (a: number, b: number): number =>
    (slope(velocity[a], b) + slope(velocity[b], a)) / 2 - expansion * slope(phi, a) * slope(phi, b);
  return Math.sqrt(2 * (sum((a) => sum((b) => strain(a, b) ** 2)) + hoop ** 2));
}

/** With Smagorinsky's length ℓ = C Δ, the fluctuation is ℓ|S| unless it is given, and the eddy viscosity is ℓv′. */
const close = stencil(
  "combustion.closure",
  {
    strainRate,
    wrinkling: fixed<Wrinkling>(),
    model: { constants: [scalar], smagorinsky: scalar, schmidt: scalar, filter: optional(scalar) },
    h: [scalar],
    fluctuation: scalar,
    resolved: optional({ velocity: [input], phi: input, radius: optional(scalar) }),
    laminar: scalar,
    markstein: scalar,
    speed: output,
    diffusivity: output,
  },
  ({
    strainRate,
    wrinkling,
    model,
    axes,
    h,
    fluctuation,
    resolved,
    laminar,
    markstein,
    speed,
    diffusivity,
  }) => {
    const size = h.reduce((product, side) => product * side);
    const width =
      model.filter ?? (axes.length === 3 ? size ** (1 / 3) : axes.length === 2 ? Math.sqrt(size) : size);
    const length = model.smagorinsky * width;
    const stirring =
      resolved === undefined
        ? Math.abs(fluctuation)
        : length * strainRate(resolved.velocity, resolved.phi, axes, h, resolved.radius);
    speed.set(laminar + wrinkling(laminar, stirring, width, model.constants));
    diffusivity.set(markstein + (length * stirring) / model.schmidt);
  },
);

const eddyOptions = z.strictObject({
  fluctuation: formula
    .optional()
    .describe("The unresolved velocity v′. By default Smagorinsky's, from the strain of the resolved flow."),
  filter: z
    .number()
    .positive()
    .optional()
    .describe("The width of the filter. By default the mean side of each cell."),
  smagorinsky: z.number().positive().default(0.17).describe("The mixing length, over that width."),
  schmidt: z.number().positive().default(0.5).describe("The eddy viscosity, over the turbulent diffusivity."),
});

function eddyClosure(
  given: z.output<typeof eddyOptions>,
  wrinkling: Wrinkling,
  constants: number[],
): FlameClosure {
  const { smagorinsky, schmidt, filter } = given;
  return {
    prepare(flame) {
      const { grid, speed, diffusivity } = flame;
      const path = ["closure", "fluctuation"];
      checkFormula(grid, given.fluctuation, path);
      const isGiven = given.fluctuation !== undefined;
      if (!isGiven && (grid instanceof MappedGrid || grid.metric === "spherical"))
        throw new InputError(
          "missing; the strain is not found on a polar, spherical or stretched grid",
          path,
        );
      const fluctuation = grid.field("fluctuation");
      const assign = grid.assignment(fluctuation, given.fluctuation ?? 0);
      const call = grid.bind(close, {
        wrinkling,
        model: { constants, smagorinsky, schmidt, filter },
        h: grid.widths,
        fluctuation,
        resolved: isGiven
          ? undefined
          : { velocity: flame.velocity().components, phi: flame.distance, radius: grid.radius },
        laminar: flame.laminarSpeed,
        markstein: flame.marksteinDiffusivity,
        speed,
        diffusivity,
      });
      return (time) => {
        if (isGiven) assign(time);
        call.run();
      };
    },
  };
}

/** (s_T − s_L)/v′ = −0.195 Da + √((0.195 Da)² + 0.78 Da), with Da = s_L Δ/(v′ ℓ_F), in a form that holds at v′ = 0. */
const petersWrinkling: Wrinkling = (laminar, fluctuation, width, [thickness]) => {
  const scale = (0.195 * laminar * width) / thickness;
  return (4 * scale * fluctuation) / (scale + Math.sqrt(scale * (scale + 4 * fluctuation)) + 1e-100);
};

/** The `peters` closure. */
export const peters = component({
  kind: FLAME_CLOSURE,
  type: "peters",
  description: "The burning velocity after Peters (2000), for corrugated flamelets and thin reaction zones.",
  options: eddyOptions.extend({ thickness: z.number().positive().describe("That of the laminar flame.") }),
  create: (given) => eddyClosure(given, petersWrinkling, [given.thickness]),
});

const powerWrinkling: Wrinkling = (laminar, fluctuation, _, [factor, exponent]) =>
  laminar > 0 && fluctuation > 0 ? factor * laminar * (fluctuation / laminar) ** exponent : 0;

/** The `power-law` closure. */
export const powerLaw = component({
  kind: FLAME_CLOSURE,
  type: "power-law",
  description: "s_T/s_L = 1 + C (v′/s_L)ⁿ. The defaults give Damköhler's s_T = s_L + v′.",
  options: eddyOptions.extend({
    coefficient: z.number().min(0).default(1).describe("C."),
    exponent: z.number().positive().default(1).describe("n."),
  }),
  create: (given) => eddyClosure(given, powerWrinkling, [given.coefficient, given.exponent]),
});
