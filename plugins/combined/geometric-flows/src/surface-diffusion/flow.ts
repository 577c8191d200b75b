import type { BoundaryRules, GridField } from "@isofront/grid";
import {
  InputError,
  part,
  type State,
  type Step,
  type StepLimit,
  type TimeIntegrator,
} from "@isofront/kernel";
import type { Source } from "@isofront/stencil";
import { z } from "zod";
import { formulaEnergy, quadraticEnergy, SURFACE_ENERGY } from "./energy.js";
import { diverge, findTension, gatherCorners, transportAtCorners, transportAtFaces } from "./stencils.js";

/** The options that both forms have. */
export const flowOptions = z.strictObject({
  mobility: z
    .number()
    .positive()
    .default(1)
    .describe("The front moves at this times the surface Laplacian of its curvature."),
  surfaceEnergy: part(SURFACE_ENERGY, [quadraticEnergy, formulaEnergy])
    .prefault(quadraticEnergy())
    .describe("The energy per area, by which the curvature is weighted. 1 by default."),
});

/** How many steps of the integrator make one of the run, whose own work would otherwise outweigh theirs. */
const BUNDLE = 25;
/** Fluxes at faces flatten the ridges of u, and those at corners keep them. They then need this. */
const BLUNTING = 0.25;

/** What tells the two forms apart. */
export interface Form extends z.output<typeof flowOptions> {
  readonly epsilon: number;
  /** Where P∇H is found. */
  readonly fluxes: "faces" | "corners";
  /** 1 if the normal points up the gradient of u, as for a level set; −1 for a graph. */
  readonly outward: number;
  /** For the faces normal to each axis: positive where ∂γ/∂p passes, and where P∇H does. */
  readonly open: { readonly tension: readonly Source[]; readonly transport: readonly Source[] };
  readonly curvatureGhosts: BoundaryRules;
  readonly integrator: TimeIntegrator;
  /** Fills the ghosts of u. */
  fill(time: number): void;
}

/** Surface diffusion, bound to a field. */
export interface Flow {
  stepLimits(): StepLimit[];
  advance(step: Step): void;
  /** H, for the field and its ghosts as they are. */
  curvature(): GridField;
  readonly state: State;
}

/**
 * ∂u/∂t = −∇·(P∇H), with H = ∇·∂γ/∂p(∇u), P = Q I − ∇u ⊗ ∇u/Q and Q = √(ε² + |∇u|²), in the finite volumes of
 * Oberhuber (2009): two divergences of fluxes from diamond gradients. It keeps the integral of u, and is of second order.
 * Weakness: the steps are explicit and go as h⁴.
 */
export function prepareFlow(u: GridField, form: Form): Flow {
  const grid = u.mesh;
  const curvature = grid.field("curvature", { ghosts: 2, boundary: form.curvatureGhosts });
  const rate = grid.field("rate", { ghosts: u.ghosts });
  const flux = grid.field("flux", { location: "faces", ghosts: 1 }).components;
  const h = grid.spacing;
  const common = { h, epsilon: form.epsilon, weights: grid.weights.face, u, flux };
  const { gradient } = form.surfaceEnergy;
  const tension = grid.bind(
    findTension,
    {
      ...common,
      open: form.open.tension,
      gradient,
      outward: form.outward,
      blunting: form.fluxes === "corners" ? BLUNTING : 0,
    },
    grid.allNodes,
  );
  const carrying = { ...common, open: form.open.transport, curvature };
  const corners =
    form.fluxes === "corners" &&
    grid.field("corners", { location: "nodes", components: grid.dimension, ghosts: 1 }).components;
  const transport = corners
    ? [
        grid.bind(transportAtCorners, { h, epsilon: form.epsilon, u, curvature, corners }, grid.allNodes),
        grid.bind(
          gatherCorners,
          { open: carrying.open, weights: common.weights, corners, flux },
          grid.allNodes,
        ),
      ]
    : [grid.bind(transportAtFaces, carrying, grid.allNodes)];
  const [bend, gather] = [curvature, rate].map((result) =>
    grid.bind(diverge, {
      h,
      factor: result === rate ? -form.mobility : 1,
      weight: grid.weights.cell,
      flux,
      result,
    }),
  );
  const findCurvature = (): GridField => {
    tension.run();
    bend.run();
    grid.fillGhosts(curvature);
    return curvature;
  };
  const stepper = form.integrator.stepper({
    state: [u],
    rates: [rate],
    evaluate(time) {
      form.fill(time);
      findCurvature();
      for (const call of transport) call.run();
      gather.run();
    },
  });
  if (!stepper.stepLimit)
    throw new InputError("it needs error control. Leave out time.integrator, or choose merson or cash-karp", [
      "type",
    ]);
  const first = (0.01 * Math.min(...h) ** 4) / form.mobility;
  const suggested = (): number => {
    const { step } = stepper.stepLimit!();
    return step < Infinity ? step : first;
  };
  return {
    curvature: findCurvature,
    state: stepper.state ?? {},
    stepLimits: () => [{ name: "surface diffusion", step: BUNDLE * suggested() }],
    advance({ time, dt }) {
      for (let left = dt; left > 0;) {
        const length = Math.min(left, suggested());
        stepper.advance({ time: time + dt - left, dt: length });
        left -= length;
      }
      form.fill(time + dt);
    },
  };
}
