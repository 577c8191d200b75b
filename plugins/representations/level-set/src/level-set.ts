import { furtherRegions, regionShapes, type NamedShape } from "@isofront/distance";
import { GRID, GridMotion, LEVEL, SOLIDS, type Level } from "@isofront/grid";
import { methods } from "@isofront/integrators";
import {
  component,
  InputError,
  INTEGRATOR,
  INTERFACE,
  optional,
  part,
  TIME,
  WARNINGS,
  type TimeIntegrator,
} from "@isofront/kernel";
import { BUILT_IN_SCHEMES, SCHEME, weno } from "@isofront/schemes";
import { Variable } from "@isofront/stencil";
import { z } from "zod";
import { extendMotion } from "./extension.js";
import { distanceOptions, MovingDistance, type Transport } from "./moving-distance.js";
import { SeveralRegions } from "./several-regions.js";
import { explicitLimits } from "./step-limits.js";
import { bindRate } from "./transport.js";

const options = distanceOptions.extend({
  regions: furtherRegions,
  scheme: part(SCHEME, BUILT_IN_SCHEMES).prefault(weno()).describe("How advection is differenced."),
  band: z
    .union([z.enum(["auto", "none"]), z.number().min(4)])
    .default("auto")
    .describe("How many cells from the front the distance is kept; beyond, it is capped and costs nothing."),
  extension: z
    .boolean()
    .default(false)
    .describe(
      "Moves every level of φ as the nearest point of the front moves, so that φ stays a distance with little or no reinitialisation.",
    ),
});

/** The cells between the reach of a scheme and the cap, whose kink spreads as it travels and must not be felt at the front. */
const BAND_CLEARANCE = 4;

function bandWidth(
  { band, scheme, reinitialise }: z.output<typeof options>,
  level?: Level,
): number | undefined {
  const obstacle =
    (level && "on a refined mesh the patches take its place") ||
    (reinitialise === "never" && "without reinitialisation a flow would squeeze it onto the front") ||
    (scheme.form === "flux" && "a scheme in flux form works on the whole grid");
  if (typeof band === "number" && obstacle)
    throw new InputError(`there can be no band: ${obstacle}`, ["band"]);
  if (band === "none" || obstacle) return undefined;
  return band === "auto" ? Math.max(scheme.reach, 3) + BAND_CLEARANCE : band;
}

/** Differences in space, and an integrator in time. */
function methodOfLines(
  given: z.output<typeof options>,
  chosen: TimeIntegrator,
  { cfl, band }: { cfl?: number; band?: number },
): Transport["bind"] {
  const { scheme, extension } = given;
  if (extension && scheme.form === "flux")
    throw new InputError("a scheme in flux form takes no extended velocity. Choose weno or eno", [
      "extension",
    ]);
  const integrator = scheme.singleStep ? methods.euler : chosen;
  return (motions, { phi, boxes, announce }) => {
    const grid = phi.mesh;
    const motion = new GridMotion(
      grid,
      motions,
      scheme.form === "flux" ? "faces" : extension ? "cells" : "stencils",
      boxes,
    );
    if (motion.normalSpeed !== undefined && !scheme.servesNormalSpeed) {
      throw new InputError("this scheme cannot move a front along its normal. Choose weno, eno or upwind", [
        "scheme",
      ]);
    }
    const [rate, dt] = [grid.field("rate"), new Variable()];
    const extended = extension
      ? extendMotion(phi, motion, band && band * Math.max(...grid.spacing), boxes)
      : undefined;
    const calls = bindRate(scheme, extended ?? motion, { phi, rate, dt, boxes });
    const stepper = integrator.stepper({
      state: [phi],
      rates: [rate],
      subset: boxes,
      evaluate(time) {
        announce();
        motion.update(scheme.singleStep ? time + dt.value / 2 : time);
        extended?.update();
        for (const call of calls) call.run();
      },
    });
    return {
      stepLimits: (time) => explicitLimits(motion.rates(time), integrator, scheme, cfl),
      advance(step) {
        dt.value = step.dt;
        stepper.advance(step);
      },
    };
  };
}

/** The `level-set` representation. */
export const levelSet = component({
  kind: INTERFACE,
  type: "level-set",
  distributes: true,
  description:
    "The zero of a signed distance on a grid, moved by WENO in a narrow band. Accurate curvature; thin features lose volume.",
  options,
  needs: {
    grid: GRID,
    time: TIME,
    integrator: optional(INTEGRATOR),
    level: optional(LEVEL),
    warnings: WARNINGS,
    solids: optional(SOLIDS),
  },
  create(given, { grid, time, integrator, level, warnings, solids }) {
    const band = bandWidth(given, level);
    const transport = {
      reach: given.scheme.reach,
      band,
      addsNoEnergy: true,
      bind: methodOfLines(given, integrator ?? methods.sspRk3, { cfl: time.cfl, band }),
    };
    const make = ({ name, shape, path }: NamedShape): MovingDistance =>
      new MovingDistance(grid, { ...given, shape }, transport, {
        name,
        path,
        startTime: time.start,
        level,
        warnings,
        solids,
      });
    const { named, outside } = regionShapes(given);
    const wetted = solids?.bodies.find(({ wetting }) => wetting);
    if (named.length > 1 && wetted)
      throw new InputError(
        `with further regions every solid is met at a right angle. Leave out the contactAngle of ${wetted.name}`,
        ["regions"],
      );
    return named.length > 1 ? new SeveralRegions(grid, [...named, outside].map(make)) : make(named[0]);
  },
});
