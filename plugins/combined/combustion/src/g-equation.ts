import type { Hamiltonian } from "@isofront/distance";
import { shape } from "@isofront/geometry";
import { ANY_GRID, GridMotion, type Grid, type GridField } from "@isofront/grid";
import { methods, sspRk3 } from "@isofront/integrators";
import {
  component,
  InputError,
  INTEGRATOR,
  INTERFACE,
  optional,
  part,
  TIME,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
  type TimeIntegrator,
  type TimeSettings,
} from "@isofront/kernel";
import {
  bindRate,
  constrainedPde,
  distanceOptions,
  explicitLimits,
  fastMarching,
  MovingDistance,
  pde,
  REINITIALISER,
  subcell,
  type Transported,
} from "@isofront/level-set";
import { BUILT_IN_SCHEMES, eno, SCHEME } from "@isofront/schemes";
import { Constant, output, scalar, stencil } from "@isofront/stencil";
import { z } from "zod";
import { Anchor, UNANCHORED } from "./anchor.js";
import { bindQuick, QUICK_STIFFNESS } from "./quick.js";
import { ITERATED_MIDPOINT, SemiImplicit } from "./semi-implicit.js";

const options = distanceOptions.omit({ keepVolume: true }).extend({
  reinitialiser: part(REINITIALISER, [constrainedPde, pde, subcell, fastMarching])
    .prefault(constrainedPde({ sign: "peng", scheme: eno(), integrator: sspRk3() }))
    .describe("How the distance is restored. A polar or stretched grid takes pde or constrained-pde."),
  scheme: part(SCHEME, BUILT_IN_SCHEMES)
    .prefault(eno())
    .describe("Gives the one-sided slopes for propagation."),
  hamiltonian: z
    .enum(["godunov", "engquist-osher"])
    .default("godunov")
    .describe("How those slopes make |∇G|. Engquist and Osher's smears a cusp a little more."),
  stepping: z
    .enum(["semi-implicit", "explicit"])
    .default("semi-implicit")
    .describe(
      "How QUICK is stepped: by iterated Crank-Nicolson, which thin cells do not limit, or by time.integrator.",
    ),
  anchor: shape
    .optional()
    .describe("Where the distance keeps its initial values, which pins the front at the edge of this shape."),
});

type Options = z.output<typeof options>;

/** Where Godunov's takes the greater of the two slopes that look upwind, this takes both. */
const engquistOsher: Hamiltonian = (derivatives, outward) => {
  const sign = outward ? 1 : -1;
  return Math.hypot(
    ...derivatives.flatMap(([low, high]) => [Math.max(sign * low, 0), Math.max(-sign * high, 0)]),
  );
};

const mask = stencil("combustion.mask", { free: scalar, rate: output }, ({ free, rate }) =>
  rate.set(free * rate.here),
);

/**
 * ∂φ/∂t + u·∇φ = −s|∇φ| + Dκ|∇φ| with φ = −G, by the scheme of Duchamp de Lageneste and Pitsch (2002): QUICK for
 * convection, ENO3 for propagation, and central differences for curvature.
 */
class GEquation implements InterfaceRepresentation {
  readonly regions: MovingDistance["regions"];
  readonly fields: MovingDistance["fields"];
  readonly state: MovingDistance["state"];
  readonly free: GridField | undefined;
  private readonly distance: MovingDistance;
  private readonly anchor: Anchor | undefined;

  constructor(
    grid: Grid,
    private readonly given: Options,
    private readonly time: TimeSettings,
    private readonly integrator: TimeIntegrator | undefined,
  ) {
    const transport = { reach: given.scheme.reach, bind: this.bind.bind(this) };
    this.distance = new MovingDistance(grid, { ...given, keepVolume: false }, transport, {
      startTime: time.start,
    });
    ({ regions: this.regions, fields: this.fields, state: this.state } = this.distance);
    this.anchor = given.anchor && new Anchor(this.regions[0].distance(), given.anchor);
    this.free = this.anchor?.free;
  }

  start(time: number): void {
    this.distance.start(time);
    this.anchor?.start(time);
  }

  moveBy(motions: readonly Motion[]): Mover {
    const mover = this.distance.moveBy(motions);
    const { anchor } = this;
    if (!anchor) return mover;
    return {
      ...mover,
      advance: (step) => {
        mover.advance(step);
        // A reinitialiser knows of no anchor.
        anchor.hold.run();
        this.distance.changed();
      },
    };
  }

  private bind(motions: readonly Motion[], transported: Transported): Mover {
    const { phi, announce } = transported;
    const { scheme, hamiltonian, stepping } = this.given;
    const { cfl } = this.time;
    const grid = phi.mesh;
    if (!scheme.servesNormalSpeed)
      throw new InputError("this scheme cannot move a front along its normal. Choose eno, weno or upwind", [
        "scheme",
      ]);
    const flows = motions.map((motion) => ({
      velocity: motion.velocity,
      update: motion.update?.bind(motion),
    }));
    const carrier = new GridMotion(grid, flows, "faces");
    const burning = new GridMotion(
      grid,
      motions.map(({ normalSpeed, curvature }) => ({ normalSpeed, curvature })),
    );
    const { velocity } = carrier;
    const rate = grid.field("rate");
    const flux = hamiltonian === "godunov" ? undefined : engquistOsher;
    const calls = bindRate(scheme, burning, { phi, rate, dt: 0, boxes: undefined }, flux);
    const evaluate = (time: number): void => {
      carrier.update(time);
      burning.update(time);
      for (const call of calls) call.run();
    };

    if (velocity && stepping === "semi-implicit") {
      if (this.integrator)
        throw new InputError(
          "the semi-implicit step takes no time.integrator. Leave that out, or choose explicit",
          ["stepping"],
        );
      const free = this.free ?? new Constant(1);
      const stepper = new SemiImplicit(transported, { velocity, propagation: rate, free, evaluate });
      return {
        stepLimits(time) {
          carrier.rates(time);
          const limits = explicitLimits(
            burning.rates(time),
            ITERATED_MIDPOINT,
            scheme,
            cfl && Math.min(cfl, 1),
          );
          return [stepper.stepLimit(cfl), ...limits];
        },
        advance: (step) => stepper.advance(step),
      };
    }

    if (velocity) calls.push(bindQuick(phi, velocity, rate, rate));
    if (this.free) calls.push(grid.bind(mask, { free: this.free, rate }));
    const integrator = this.integrator ?? methods.sspRk3;
    const stepper = integrator.stepper({
      state: [phi],
      rates: [rate],
      evaluate: (time) => (announce(), evaluate(time)),
    });
    const stiffest = { ...scheme, stiffness: Math.max(scheme.stiffness, QUICK_STIFFNESS) };
    return {
      stepLimits(time) {
        const { crossing } = carrier.rates(time);
        const own = burning.rates(time);
        return explicitLimits({ ...own, crossing: own.crossing + crossing }, integrator, stiffest, cfl);
      },
      advance: (step) => stepper.advance(step),
    };
  }
}

/** The `g-equation` representation. */
export const gEquation = component({
  kind: INTERFACE,
  type: "g-equation",
  description:
    "A level set for flames, with the burnt gas inside: semi-implicit QUICK and ENO3, on uniform, stretched and polar grids, with an anchor.",
  options,
  needs: { grid: ANY_GRID, time: TIME, integrator: optional(INTEGRATOR) },
  provides: { free: UNANCHORED },
  create: (given, { grid, time, integrator }) => new GEquation(grid, given, time, integrator),
});
