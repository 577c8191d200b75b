import { GRID } from "@isofront/grid";
import {
  component,
  componentName,
  forcedStep,
  InputError,
  INTERFACE,
  PHYSICS,
  TIME,
  WARNINGS,
  type Physics,
} from "@isofront/kernel";
import { maximum, minimum, scalar, stencil, sum } from "@isofront/stencil";
import { Aquifer } from "./aquifer.js";
import { atTable, wetCells } from "./couplings.js";
import { options } from "./options.js";

/** A solve refines the one before it, so the start takes several. */
const FIRST_SOLVES = 4;

const findRange = stencil(
  "groundwater.range",
  { phi: scalar, least: minimum, most: maximum },
  ({ phi, least, most }) => {
    least.add(phi);
    most.add(phi);
  },
);

const sumWater = stencil(
  "groundwater.stored",
  { weight: scalar, porosity: scalar, fraction: scalar, total: sum },
  ({ weight, porosity, fraction, total }) => total.add(weight * porosity * fraction),
);

/**
 * Darcy flow in the wet ground, which is the inside (Frolkovič and Zacharovská, "Numerical Modelling of Dynamic
 * Groundwater Table Using Level Set Formulation"). Weakness: the table moves explicitly, so a step is a share of the time
 * in which water would fall through a cell; and there is no capillary fringe.
 */
export const groundwater = component({
  kind: PHYSICS,
  type: "groundwater",
  description: "Darcy flow under a moving water table, with recharge. The inside is the wet ground.",
  options,
  needs: { grid: GRID, time: TIME, representation: INTERFACE, warnings: WARNINGS },
  create(given, { grid, time: { start, end }, representation, warnings }): Physics {
    if (representation.regions.length > 1)
      throw new InputError("ground is wet or dry, so the interface may have no further regions");
    const [region] = representation.regions;
    const aquifer = new Aquifer(grid, given, grid.own(region.distance()));
    const { pressure, flux, boundaries, porosity } = aquifer;
    const coupling = given.coupling === "at-table" ? atTable(aquifer) : wetCells(aquifer);
    const stored = grid.bind(sumWater, {
      weight: grid.weights.cell,
      porosity,
      fraction: grid.own(region.fraction()),
    });
    const range = grid.bind(findRange, { phi: grid.own(region.distance()) });
    const isForced = boundaries.variesInTime || aquifer.coefficients.variesInTime;
    // The table meets an upright wall at a right angle, but the bed at any.
    const walls = grid.sides.filter(
      ({ name, axis }) => (given.boundaries[name] ?? "wall") === "wall" && aquifer.up[axis] === 0,
    );
    let now = { time: start, decay: 0 };
    const follow = (time: number, step: number): void => {
      region.distance();
      for (let turn = step > 0 ? 1 : FIRST_SOLVES; turn > 0; turn--) aquifer.solve(time);
      now = { time, decay: Math.max(coupling.follow(time, step), 0) };
    };
    const fluxes = flux.components.map((part, axis) => [componentName("flux", axis), () => part] as const);

    return {
      motion: { ...coupling.motion, walls: walls.map(({ name }) => name) },
      fields: { pressure: () => pressure, ...Object.fromEntries(fluxes), frontSpeed: () => coupling.speed },
      state: {
        fields: [pressure, flux, aquifer.spread, ...coupling.fields],
        save: () => ({ ...coupling.save?.(), ...now }),
        restore(saved) {
          now = { time: saved.time as number, decay: saved.decay as number };
          coupling.restore(saved);
          aquifer.coefficients.update(now.time);
          boundaries.update(now.time);
          grid.fillGhosts(pressure);
        },
      },
      start: (time) => follow(time, 0),
      stepLimits: () => [
        ...coupling.stepLimits(now.decay),
        { name: "changing source", step: isForced ? forcedStep({ start, end }) : Infinity },
      ],
      afterMove({ time, dt }) {
        follow(time + dt, dt);
        const { least, most } = range.run();
        if (least < 0 && most >= 0) return;
        warnings.raise({
          id: "no water table",
          what: `the aquifer has ${most < 0 ? "filled the domain" : "run dry"}, and it stays so, since no new table is born`,
          cure:
            most < 0
              ? "Make the domain higher."
              : "If water is to return, make the domain deeper than the table can fall.",
        });
      },
      diagnostics() {
        region.fraction();
        return {
          water: stored.run().total * grid.cellMeasure,
          ...Object.fromEntries(
            aquifer.discharges.map(({ name, measure }) => [`${name}.discharge`, measure()]),
          ),
        };
      },
    };
  },
});
