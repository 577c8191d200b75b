import { shape } from "@isofront/geometry";
import { GRID, SOLIDS, type Grid } from "@isofront/grid";
import {
  component,
  InputError,
  kind,
  SOLID_BODIES,
  TIME,
  WARNINGS,
  type Participant,
} from "@isofront/kernel";
import { z } from "zod";
import { Body } from "./body.js";
import { bodyOptions } from "./options.js";
import { SolidBodies } from "./solid-bodies.js";

function checkGrid({ dimension }: Grid): void {
  if (dimension < 2) throw new InputError("solids need a mesh of 2 or 3 dimensions");
}

const shared = {
  distributes: true,
  needs: { grid: GRID, time: TIME, warnings: WARNINGS },
  provides: { solids: SOLIDS },
};

/** The `solids` entry of a case. */
export const solids = component({
  ...shared,
  kind: SOLID_BODIES,
  type: "solids",
  description: "Rigid bodies that cut the grid, by name: at rest, in a given motion, or free.",
  options: z.record(
    z.string().regex(/^\p{L}[\p{L}\p{N}_-]*$/u, { error: "expected a name of letters, digits, _ and -" }),
    bodyOptions,
  ),
  create(given, { grid, time, warnings }) {
    checkGrid(grid);
    const bodies = Object.entries(given).map(
      ([name, options]) => new Body(grid, time.start, name, options, [name], [name, "shape"]),
    );
    if (bodies.length === 0) throw new InputError("expected at least one body");
    return new SolidBodies(grid, time, warnings, bodies);
  },
});

/** A flow's option `obstacle`: one body of that name. */
export const obstacle = component({
  ...shared,
  kind: kind<Participant>("obstacle", "One solid, given by its shape alone"),
  type: "obstacle",
  description: "One solid, given by its shape alone.",
  options: shape,
  create(given, { grid, time, warnings }) {
    checkGrid(grid);
    return new SolidBodies(grid, time, warnings, [
      new Body(grid, time.start, "obstacle", { shape: given, slipLength: 0, locked: [] }, [], []),
    ]);
  },
});
