import { prepareMarchedExtension } from "@isofront/distance";
import { checkFormula, formula, law } from "@isofront/expression";
import { GRID, type Grid, type GridField } from "@isofront/grid";
import { methods } from "@isofront/integrators";
import {
  component,
  forcedStep,
  InputError,
  INTERFACE,
  part,
  PHYSICS,
  RunError,
  TIME,
  type Motion,
} from "@isofront/kernel";
import { bindRate } from "@isofront/level-set";
import { BUILT_IN_SCHEMES, SCHEME, weno } from "@isofront/schemes";
import { Variable, type Call } from "@isofront/stencil";
import { z } from "zod";
import { bindCarrying } from "../carrying.js";
import {
  addStretching,
  arclengthMotion,
  conjugateMotion,
  findPhases,
  findSparsest,
  findStretch,
  outwardMotion,
} from "./stencils.js";

/** The pseudo-step of the extension, in cells. The front must not outrun it. */
const PSEUDO_STEP = 0.5;
/** A step below this share of the time gone by shows that the solution has blown up. */
const SHORTEST = 1e-7;
const ILL_POSED = "If the motion is ill-posed, end sooner or use fewer cells.";

const ofTangent = law("xs", "ys");

const options = z.strictObject({
  parameter: formula.describe(
    "The parameter s of the curve at the start, rising anticlockwise. Only its values near the curve count.",
  ),
  period: z
    .number()
    .positive()
    .default(2 * Math.PI)
    .describe("By how much s rises once round. The formula may jump by this."),
  velocity: z
    .array(ofTangent)
    .length(2)
    .optional()
    .describe(
      "∂(x, y)/∂t, in formulas of xs = ∂x/∂s and ys = ∂y/∂s. It is solved with a conjugate function.",
    ),
  normalRate: ofTangent
    .optional()
    .describe(
      "In its place: g in ∂(x, y)/∂t = g (ys, −xs). It is solved with the arclength, and more accurately.",
    ),
  band: z.number().min(4).default(7).describe("How many cells from the front the speed has fallen to 0."),
  scheme: part(SCHEME, BUILT_IN_SCHEMES)
    .prefault(weno())
    .describe("How the parameter or the arclength is carried."),
});

type Options = z.output<typeof options>;

/** What one formulation carries along with φ, and how that moves the front. */
interface Formulation {
  readonly carried: readonly GridField[];
  readonly motion: Motion;
  /** Sets the velocity and the motion. */
  readonly move: Call<{ crossing: number }>;
  /** Derives what is carried from the phases of the parameter. */
  readonly derive?: Call;
  /** Add to the rates of what is carried. */
  readonly sources: readonly Call[];
}

/** What both formulations work on. */
interface Fields {
  readonly phi: GridField;
  /** The cosine and sine of 2πψ/period, since ψ itself jumps on a closed curve. */
  readonly phases: readonly GridField[];
  readonly velocity: readonly GridField[];
  readonly rates: readonly GridField[];
  readonly time: Variable;
  /** The least ∂ψ/∂(arclength) on the front. */
  sparsest(): number;
}

function formulate(
  grid: Grid,
  given: Options,
  { phi, phases, velocity, rates, time, sparsest }: Fields,
): Formulation {
  const { period, normalRate, scheme } = given;
  const h = grid.spacing;
  const point = grid.axes.map((a) => grid.table(a, (i) => grid.coordinate(a, i)));
  const moving = { h, reach: given.band * Math.max(...h), point, time, phi, velocity };
  if (!normalRate) {
    const laws = given.velocity!.map(({ at }) => at);
    const least = new Variable();
    const call = grid.bind(conjugateMotion, { ...moving, laws, period, sparsest: least, phases });
    const run = (): { crossing: number } => {
      least.value = sparsest();
      if (least.value > 0) return call.run();
      throw new RunError({
        field: "parameter",
        what: "it no longer rises all along the curve",
        time: time.value,
        cure: ILL_POSED,
      });
    };
    return { carried: phases, motion: { velocity }, move: { run }, sources: [] };
  }
  const stretch = grid.field("stretch", { ghosts: phases[0].ghosts });
  const [speed, bending] = [grid.field("normalSpeed"), grid.field("bending")];
  const unitCurvature = { velocity: undefined, normalSpeed: undefined, curvature: 1 };
  return {
    carried: [stretch],
    motion: { normalSpeed: speed },
    move: grid.bind(arclengthMotion, { ...moving, law: normalRate.at, stretch, speed }),
    derive: grid.bind(findStretch, { h, period, phi, phases, stretch }),
    sources: [
      ...bindRate(scheme, unitCurvature, { phi, rate: bending, dt: 0, boxes: undefined }),
      grid.bind(addStretching, { h, phi, bending, speed, stretch, rate: rates[0] }),
    ],
  };
}

/**
 * The `parametric-flow` physics, after Harabetian and Osher (in Osher, 1995). With a conjugate function ψ = s,
 * ∂ψ/∂t + v·∇ψ = 0. With the arclength f = |(xₛ, yₛ)|, the front moves at g f and ∂f/∂t + g f n·∇f = g κ f².
 * Either takes half a step before the front moves and half after, and then one pseudo-step that extends it along the normals.
 * Weakness: many such motions are ill-posed. Only the grid tames those, so a finer one makes them worse.
 */
export const parametricFlow = component({
  kind: PHYSICS,
  type: "parametric-flow",
  description:
    "Moves a plane curve at a velocity that depends on its parametrisation, such as that of the Cauchy-Riemann equations.",
  options,
  needs: { grid: GRID, representation: INTERFACE, time: TIME },
  create(given, { grid, representation: { regions }, time: settings }) {
    if (grid.dimension !== 2 || grid.metric !== "cartesian" || regions.length > 1)
      throw new InputError("it moves one region on a 2D Cartesian grid", ["type"]);
    if (!given.velocity === !given.normalRate) throw new InputError("give either velocity or normalRate");
    const laws = given.velocity ?? [given.normalRate!];
    checkFormula(grid, given.parameter, ["parameter"]);
    for (const each of laws) checkFormula(grid, each, [given.velocity ? "velocity" : "normalRate"]);
    const [region] = regions;
    const phi = grid.own(region.distance());
    const pair = (name: string): GridField[] =>
      [0, 1].map((n) => grid.field(name + n, { ghosts: Math.max(given.scheme.reach, 3) }));
    const [phases, velocity, rates, time] = [pair("phase"), pair("velocity"), pair("rate"), new Variable()];
    const density = grid.bind(findSparsest, { h: grid.spacing, period: given.period, phi, phases });
    const sparsest = (): number => density.run().sparsest;
    const { carried, motion, move, derive, sources } = formulate(grid, given, {
      phi,
      phases,
      velocity,
      rates,
      time,
      sparsest,
    });
    const carry = carried.flatMap((field, n) => bindCarrying(given.scheme, velocity, field, rates[n]));
    const fill = (fields: readonly GridField[]): void => fields.forEach((field) => grid.fillGhosts(field));
    const update = (now: number): number => {
      time.value = now;
      region.distance();
      const { crossing } = move.run();
      fill([motion.velocity ?? [], motion.normalSpeed ?? []].flat() as GridField[]);
      return crossing;
    };
    let isExtending = false;
    const stepper = methods.sspRk2.stepper({
      state: carried,
      rates,
      evaluate(now) {
        fill(carried);
        if (!isExtending) update(now);
        for (const call of isExtending ? carry : [...carry, ...sources]) call.run();
      },
    });
    const advance = (now: number, dt: number, extending: boolean): void => {
      isExtending = extending;
      stepper.advance({ time: now, dt });
      fill(carried);
    };
    const outward = grid.bind(outwardMotion, { h: grid.spacing, phi, velocity });
    const assign = grid.assignment(rates[0], given.parameter);
    const encode = grid.bind(findPhases, { period: given.period, parameter: rates[0], phases });
    const extend = prepareMarchedExtension(carried, phi, { beyond: "zero" });
    const longest = laws.some(({ variesInTime }) => variesInTime) ? forcedStep(settings) : Infinity;
    return {
      motion: { ...motion, update },
      state: { fields: carried },
      start(now) {
        region.distance();
        assign(now);
        encode.run();
        fill(phases);
        if (!(sparsest() > 0))
          throw new InputError("expected it to rise all along the curve, with the inside on its left", [
            "parameter",
          ]);
        derive?.run();
        extend();
        for (const field of carried) grid.fillGhosts(field);
      },
      stepLimits(now) {
        const step = Math.min(PSEUDO_STEP / update(now), longest);
        if (!(step < SHORTEST * (now - settings.start))) return [{ name: "parametric flow", step }];
        throw new RunError({
          field: "parameter",
          what: "the speed has blown up",
          time: now,
          cure: ILL_POSED,
        });
      },
      beforeMove: ({ time: now, dt }) => advance(now, dt / 2, false),
      afterMove({ time: now, dt }) {
        advance(now + dt / 2, dt / 2, false);
        outward.run();
        advance(0, PSEUDO_STEP * Math.min(...grid.spacing), true);
      },
    };
  },
});
