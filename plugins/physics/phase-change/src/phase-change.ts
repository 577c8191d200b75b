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
  type Physics,
} from "@isofront/kernel";
import { Heat } from "./heat.js";
import { options, PHASES, type Options } from "./options.js";
import { sumUp } from "./stencils.js";

/** An isotherm meets an insulated side at a right angle. */
function insulatedSides(grid: Grid, { boundaries }: Options): string[] {
  return grid.boundaries.filter((name) => (boundaries[name] ?? "insulated") === "insulated");
}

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
  needs: { grid: GRID, time: TIME, representation: INTERFACE, physics: later(all(PHYSICS)) },
  create(given, { grid, time: { start, end }, representation, physics }): Physics {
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
