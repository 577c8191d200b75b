import { checkFormula, formula } from "@isofront/expression";
import type { Block } from "@isofront/stencil";
import { z } from "zod";
import { boundaryValue, ghostValue, mirror, type BoundaryRules, type Side } from "./ghosts.js";
import type { Grid } from "./grid.js";
import { valuesOnSide, type SideValues } from "./side-values.js";

/** An option that says what a scalar is given on one boundary. A flux is into the domain. */
export const scalarBoundary = z
  .union([z.literal("insulated"), z.strictObject({ value: formula }), z.strictObject({ flux: formula })])
  .meta({ accepts: "insulated, { value } or { flux }" });

/** The values and fluxes that a scalar is given on the boundaries. */
export class ScalarBoundaries {
  readonly values = new Map<string, SideValues>();
  readonly fluxes: { side: Side; flux: SideValues }[] = [];
  /** For the faces normal to each axis: 1 between two cells, 2 where a value is given half a cell away, else 0. */
  readonly reach: readonly Block[];
  readonly variesInTime: boolean = false;

  constructor(grid: Grid, given: Readonly<Record<string, z.output<typeof scalarBoundary>>>) {
    for (const [name, entry] of Object.entries(given)) {
      const side = grid.side(name, ["boundaries", name]);
      if (entry === "insulated") continue;
      const [key, quantity] = "value" in entry ? ["value", entry.value] : ["flux", entry.flux];
      checkFormula(grid, quantity, ["boundaries", name, key]);
      if (typeof quantity !== "number" && quantity.variesInTime) this.variesInTime = true;
      const values = valuesOnSide(grid, side, quantity);
      if (key === "value") this.values.set(name, values);
      else this.fluxes.push({ side, flux: values });
    }
    this.reach = grid.faceReach(grid.sides.filter(({ name }) => this.values.has(name)));
  }

  /** The ghost rules for advection and for outputs. */
  readonly reflected: BoundaryRules = ({ name }) => {
    const given = this.values.get(name);
    return given ? boundaryValue(given.source) : mirror;
  };

  /** The ghost rules for the Poisson solver. */
  readonly held: BoundaryRules = ({ name }) => {
    const given = this.values.get(name);
    return given ? ghostValue(given.source) : mirror;
  };

  update(time: number): void {
    for (const each of this.values.values()) each.update(time);
    for (const { flux } of this.fluxes) flux.update(time);
  }
}
