import { DistanceRegion, furtherRegions, prepareInitialDistance, regionShapes } from "@isofront/distance";
import { shape } from "@isofront/geometry";
import type { Grid, GridField } from "@isofront/grid";
import { InputError, type InterfaceRepresentation, type Motion, type Mover } from "@isofront/kernel";
import { z } from "zod";

export const partitionOptions = z.strictObject({
  shape: shape.describe("The inside at the start."),
  regions: furtherRegions,
});

/**
 * Regions that fill a grid between them, `outside` last, each with a function that is about a distance near its front.
 * Every boundary is a wall that fronts meet at a right angle.
 */
export function partition(
  grid: Grid,
  given: z.output<typeof partitionOptions>,
  bind: (motions: readonly Motion[], phis: readonly GridField[]) => Mover,
): InterfaceRepresentation {
  const { named, outside } = regionShapes(given);
  const hasSeveral = named.length > 1;
  const all = [...named, outside];
  const phis = all.map(({ name }) => grid.field(name === "inside" ? "distance" : `${name}.distance`));
  const regions = all.map(({ name }, n) => new DistanceRegion(name, phis[n]));
  const initialisers = all.map(({ shape, path }, n) => prepareInitialDistance(phis[n], shape, path));
  const changed = (): void => {
    for (const phi of phis) grid.fillGhosts(phi);
    for (const region of regions) region.changed();
  };
  const shown = hasSeveral ? regions : regions.slice(0, 1);
  return {
    regions: regions.slice(0, -1),
    outside: hasSeveral ? regions.at(-1) : undefined,
    fields: Object.fromEntries(shown.map((region, n) => [phis[n].name, () => region.wholeDistance()])),
    state: { fields: phis, restore: changed },
    start(time) {
      for (const initialise of initialisers) initialise(time);
      changed();
    },
    moveBy(motions) {
      if (
        motions.some(({ contactAngles, inflows }) => Object.keys({ ...contactAngles, ...inflows }).length > 0)
      )
        throw new InputError("it serves neither contact angles nor inflows. level-set does", ["type"]);
      const mover = bind(motions, phis);
      return {
        stepLimits: mover.stepLimits,
        advance(step) {
          mover.advance(step);
          changed();
        },
      };
    },
  };
}
