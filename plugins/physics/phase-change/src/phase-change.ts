import { checkFormula } from "@isofront/expression";
import { GRID, type Grid } from "@isofront/grid";
import { diffusionStep } from "@isofront/incompressible";
import {
  all,
  component,
  forcedStep,
  InputError,
  INTERFACE,
  later,
  PHYSICS,
  TIME,
  WARNINGS,
  type Physics,
} from "@isofront/kernel";
import { Heat } from "./heat.js";
import { options, PHASES, type Options } from "./options.js";
import { maximum, scalar, stencil } from "@isofront/stencil";
import { sumUp } from "./stencils.js";

/** An isotherm meets an insulated side at a right angle. */
function insulatedSides(grid: Grid, { boundaries }: Options): string[] {
  return grid.boundaries.filter((name) => (boundaries[name] ?? "insulated") === "insulated");
}

/** How far the melt lies below the melting temperature, a cell or more from the front. */
const findUndercooling = stencil(
  "phaseChange.undercooling",
  { melting: scalar, side: scalar, phi: scalar, temperature: scalar, most: maximum },
  ({ melting, side, phi, temperature, most }) =>
    most.add(side * phi > 1 ? melting - temperature - 1e-9 * Math.abs(melting) : 0),
);

/**
 * The Stefan problem (Osher, "Subscale Capturing in Computational Fluid Dynamics", 1995): C ∂T/∂t = ∇·(k∇T) + s in each
 * phase, T = Tm on the front, which moves at ±[k ∂T/∂n]/L − bκ. Weakness: nothing flows, and no new front is born.
 */
export const phaseChange = component({
  kind: PHYSICS,
  type: "phase-change",
  description:
    "Melting and freezing: heat is conducted in two phases, and the jump in its flux moves the front.",
  options,
  needs: {
    grid: GRID,
    time: TIME,
    representation: INTERFACE,
    physics: later(all(PHYSICS)),
    warnings: WARNINGS,
  },
  create(given, { grid, time: { start, end }, representation, physics, warnings }): Physics {
    const { curvature, latentHeat, solid, meltingTemperature: melting } = given;
    if (representation.regions.length > 1)
      throw new InputError("there are two phases, so the interface may have no further regions");
    checkFormula(grid, curvature, ["curvature"]);
    if (typeof curvature === "number" && curvature < 0)
      throw new InputError(`expected 0 or more; got ${curvature}`, ["curvature"]);
    const [region] = representation.regions;
    const phi = grid.own(region.distance());
    const heat = new Heat(grid, given, phi);
    const { temperature, speed, boundaries } = heat;
    const capacities = PHASES.map((key) => given[key].capacity);
    const measure = grid.bind(sumUp, { melting, capacities, weight: grid.weights.cell, phi, temperature });
    const undercooling = grid.bind(findUndercooling, {
      melting,
      side: (solid === "inside" ? 1 : -1) / grid.coarsest,
      phi,
      temperature,
    });
    const isForced = boundaries.variesInTime || heat.coefficients.variesInTime;

    return {
      motion: {
        normalSpeed: speed.now,
        curvature: curvature === 0 ? undefined : curvature,
        walls: insulatedSides(grid, given),
        update: (time) => void speed.update(time),
      },
      fields: { temperature: () => temperature, frontSpeed: () => speed.update(speed.time) },
      state: {
        fields: heat.fields,
        save: () => ({ ...speed.save(), decay: heat.decay }),
        restore(saved) {
          speed.restore(saved);
          heat.decay = saved.decay as number;
          boundaries.update(speed.time);
          grid.fillGhosts(temperature);
        },
      },
      start(time) {
        if (physics().some(({ motion }) => motion?.velocity))
          throw new InputError(
            "heat is only conducted here, so no other physics may carry the front with a velocity",
          );
        region.distance();
        heat.start(time);
        if (curvature || grid.dimension === 1 || !(undercooling.run().most > 0)) return;
        warnings.raise({
          id: "undercooled melt",
          what: "the melt is undercooled and there is no curvature, so any ripple of the front grows, the shortest fastest, and the grid sets the pattern",
          cure: "Give the physics a curvature.",
        });
      },
      stepLimits: (time) => [
        ...speed.stepLimits("latent heat", heat.decay),
        { name: "conduction", step: diffusionStep(heat.cellTime, time - start) },
        { name: "changing source", step: isForced ? forcedStep({ start, end }) : Infinity },
      ],
      afterMove(step) {
        region.distance();
        heat.advance(step);
      },
      diagnostics() {
        region.distance();
        const { sensible, size, least, most } = measure.run();
        const { volume } = region.measures();
        const solidVolume = solid === "inside" ? volume : size * grid.cellMeasure - volume;
        return {
          enthalpy: sensible * grid.cellMeasure - latentHeat * solidVolume,
          "temperature.min": least,
          "temperature.max": most,
        };
      },
    };
  },
});
