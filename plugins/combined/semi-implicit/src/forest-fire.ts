import { checkFormula, formula } from "@isofront/expression";
import { GRID } from "@isofront/grid";
import { component, PHYSICS, RunError } from "@isofront/kernel";
import { minimum, output, scalar, stencil } from "@isofront/stencil";
import { z } from "zod";

const findCurvature = stencil(
  "forestFire.curvature",
  { radius: scalar, speed: scalar, curvature: output, slowest: minimum },
  ({ radius, speed, curvature, slowest }) => {
    curvature.set(radius * speed);
    slowest.add(speed);
  },
);

/** The `forest-fire` physics: the burnt inside grows at f (1 − μκ) (Balažovjech, Frolkovič, Frolkovič and Mikula). */
export const forestFire = component({
  kind: PHYSICS,
  type: "forest-fire",
  description:
    "The burnt inside spreads at a rate that depends on the fuel, and more slowly where its edge bulges.",
  options: z.strictObject({
    spreadRate: formula.describe("The speed of a straight front. It may jump, and is 0 where nothing burns."),
    criticalRadius: z
      .number()
      .min(0)
      .describe("μ: a round fire of this radius stands still, and a smaller one goes out."),
  }),
  needs: { grid: GRID },
  create({ spreadRate, criticalRadius }, { grid }) {
    checkFormula(grid, spreadRate, ["spreadRate"]);
    const [speed, curvature] = ["spreadRate", "spreadRate.curvature"].map((name) => grid.field(name));
    const assign = grid.assignment(speed, spreadRate);
    const derive = grid.bind(findCurvature, { radius: criticalRadius, speed, curvature });
    const update = (time: number): void => {
      assign(time);
      if (derive.run().slowest < 0) {
        const cure = "What has burnt stays burnt: keep it at 0 or above.";
        throw new RunError({ field: "spreadRate", what: "the rate is negative", time, cure });
      }
      for (const field of [speed, curvature]) grid.fillGhosts(field);
    };
    const varies = typeof spreadRate !== "number" && spreadRate.variesInTime;
    return {
      start: update,
      // As a formula, a rate that varies in time is also looked at within the step.
      motion: {
        normalSpeed: varies ? spreadRate : speed,
        curvature,
        walls: grid.boundaries,
        update: varies ? update : undefined,
      },
    };
  },
});
