import { checkFormula, checkVector } from "@isofront/expression";
import { ScalarBoundaries, type Grid, type GridField, type scalarBoundary } from "@isofront/grid";
import { InputError, valueAt, type Formula } from "@isofront/kernel";
import { Coefficients, prepareFrontValue } from "@isofront/poisson";
import { BoxList, slab, type Bound, type Source } from "@isofront/stencil";
import type { z } from "zod";
import { bendLines, findFlux, sumDischarge, type ground } from "./darcy.js";
import type { Options } from "./options.js";

/** The pressure of still water that stands at a level, and zero above it. */
function belowLevel(level: number | Formula, weight: readonly number[]): Formula {
  const size = Math.hypot(...weight);
  return {
    variesInTime: typeof level !== "number" && level.variesInTime,
    at(point, time) {
      const surface = size * valueAt(level, point, time);
      return Math.max(
        0,
        weight.reduce((p, part, a) => p + part * point[a], surface),
      );
    },
  };
}

function boundariesOf(grid: Grid, given: Options["boundaries"], weight: readonly number[]): ScalarBoundaries {
  const entries = Object.entries(given).map(([name, entry]): [string, z.output<typeof scalarBoundary>] => {
    if (entry === "wall") return [name, "insulated"];
    for (const [key, quantity] of Object.entries(entry))
      checkFormula(grid, quantity, ["boundaries", name, key]);
    if ("flux" in entry) return [name, entry];
    if ("pressure" in entry) return [name, { value: entry.pressure }];
    if (weight.every((part) => part === 0))
      throw new InputError("a level has no meaning without gravity. Give a pressure", [
        "boundaries",
        name,
        "level",
      ]);
    return [name, { value: belowLevel(entry.level, weight) }];
  });
  return new ScalarBoundaries(grid, Object.fromEntries(entries));
}

/** The ground, and the pressure and the flux of the water in it: ∇·q = s where φ < 0, with p = 0 on the table. */
export class Aquifer {
  readonly pressure: GridField;
  readonly boundaries: ScalarBoundaries;
  readonly coefficients: Coefficients;
  readonly conductivity: Source;
  readonly porosity: Source;
  readonly recharge: Source;
  /** ρg. */
  readonly weight: readonly number[];
  /** Against gravity or, without it, along the last axis. */
  readonly up: readonly number[];
  /** At cells. */
  readonly flux: GridField;
  /** ∂qₐ/∂xₐ along each axis. A solve uses that of the one before. */
  readonly spread: GridField;
  readonly ground: Bound<typeof ground>;
  /** The volume per time that leaves through each side with a given pressure. */
  readonly discharges: readonly { name: string; measure: () => number }[];
  readonly solve: (time: number) => void;

  /** @param phi - Negative where the ground is wet. */
  constructor(
    grid: Grid,
    options: Options,
    readonly phi: GridField,
  ) {
    const last = grid.dimension - 1;
    const { gravity = grid.axes.map((a) => (a === last ? -1 : 0)), density, solver } = options;
    checkVector(grid, gravity, ["gravity"]);
    if (grid.revolutions > 0 && gravity[0] !== 0)
      throw new InputError("expected no gravity along the radius", ["gravity"]);
    const weight = (this.weight = gravity.map((g) => density * g));
    const size = Math.hypot(...gravity);
    this.up = gravity.map((g, a) => (size > 0 ? -g / size : +(a === last)));
    const boundaries = (this.boundaries = boundariesOf(grid, options.boundaries, weight));
    const coefficients = (this.coefficients = new Coefficients(grid));
    const k = (this.conductivity = coefficients.add(options.conductivity, ["conductivity"], { above: 0 }));
    this.porosity = coefficients.add(options.porosity, ["porosity"], { above: 0, most: 1 });
    this.recharge = coefficients.add(options.recharge, ["recharge"]);
    const source = coefficients.add(options.source, ["source"]);

    const p = (this.pressure = grid.field("pressure", { ghosts: 1, boundary: boundaries.reflected }));
    const solution = grid.field("pressure", { ghosts: 1, boundary: boundaries.held });
    const [guess, keep] = [grid.assignment(solution, p), grid.assignment(p, solution)];
    const total = grid.field("source", { ghosts: 1 });
    const solve = prepareFrontValue({
      solution,
      distance: phi,
      boundaries,
      solver,
      inside: { coefficient: k, source: total },
      value: 0,
      restingGradient: weight,
      tolerance: 1e-11,
      cure: "If the water has filled the ground, give it a way out, such as a pressure of 0 on the top.",
    });
    [this.flux, this.spread] = ["flux", "spread"].map((name) =>
      grid.field(name, { components: grid.dimension, ghosts: 1 }),
    );
    const spread = this.spread.components;
    const lattice = { h: grid.spacing, inner: grid.innerFaces, reach: boundaries.reach };
    const ground = (this.ground = {
      ...lattice,
      bendsAtTable: options.coupling === "at-table",
      weight,
      phi,
      k,
      p,
    });
    const bend = grid.bind(bendLines, { ground, ...grid.weights, spread, source, total });
    const differentiate = grid.bind(findFlux, { ground, spread, flux: this.flux.components });
    this.solve = (time) => {
      coefficients.update(time);
      guess(time);
      bend.run();
      solve(time);
      keep(time);
      grid.fillGhosts(p);
      differentiate.run();
      grid.fillGhosts(this.flux);
    };
    this.discharges = [...boundaries.values.keys()].map((name) => {
      const { axis, high } = grid.side(name, []);
      const index = high ? grid.cells[axis] - 1 : 0;
      const beside = new BoxList(grid.dimension, [slab(grid.allCells.hull, axis, index, index + 1)]);
      const args = { ground, axis, step: high ? 1 : -1, face: grid.weights.face[axis], spread: spread[axis] };
      const call = grid.bind(sumDischarge, args, beside);
      return { name, measure: () => call.run().total * grid.cellMeasure };
    });
  }
}
