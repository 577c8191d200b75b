import { GRID } from "@isofront/grid";
import {
  all,
  AXIS_NAMES,
  component,
  InputError,
  INTERFACE,
  PHYSICS,
  SERVICE,
  type Participant,
} from "@isofront/kernel";
import { scalar, stencil, sum } from "@isofront/stencil";
import { z } from "zod";
import { PointVelocity } from "./point-velocity.js";

const sumUp = stencil(
  "stokes.entrainment",
  { weight: scalar, fraction: scalar, above: scalar, risen: sum, layer: sum },
  ({ weight, fraction, above, risen, layer }) => {
    risen.add(weight * fraction * above);
    layer.add(weight * (1 - above));
  },
);

/** The `layer` service. Its figures are those of van Keken et al. (1997), as Suckale, Nave and Hager give them. */
export const layer = component({
  kind: SERVICE,
  type: "layer",
  description:
    "For an inside that starts as a layer on the floor, adds the columns entrainment (its volume above the layer, over that of the layer) and growthRate (the speed of its crest, over the crest's height above the layer).",
  options: z.strictObject({
    height: z.number().describe("The coordinate of the top of the undisturbed layer."),
    axis: z.enum(AXIS_NAMES).optional().describe("The axis that points up. The last by default."),
  }),
  needs: { grid: GRID, representation: INTERFACE, physics: all(PHYSICS) },
  create({ height, axis: name }, { grid, representation, physics }): Participant {
    const axis = name ? AXIS_NAMES.indexOf(name) : grid.dimension - 1;
    if (axis >= grid.dimension)
      throw new InputError(`a ${grid.dimension}D grid has no axis ${name}`, ["axis"]);
    const [floor, lid] = [grid.bounds.min[axis], grid.bounds.max[axis]];
    if (!(height > floor && height < lid))
      throw new InputError(`expected a height between ${floor} and ${lid}; got ${height}`, ["height"]);
    const [region] = representation.regions;
    const shareAbove = (i: number): number =>
      (grid.coordinate(axis, i + 1, true) - height) / grid.spacing[axis];
    const volumes = grid.bind(sumUp, {
      weight: grid.weights.cell,
      fraction: grid.own(region.fraction()),
      above: grid.table(axis, (i) => Math.max(0, Math.min(shareAbove(i), 1))),
    });
    const velocity = new PointVelocity(grid, physics);
    let now = 0;

    const growthRate = (): number | undefined => {
      const { points, dimension } = region.surface();
      let top = 0;
      for (let at = 0; at < points.length; at += dimension)
        if (points[at + axis] > points[top + axis]) top = at;
      const crest = [...points.subarray(top, top + dimension)];
      if (!(crest[axis] - height > Number.EPSILON ** 0.75 * (lid - floor))) return undefined;
      velocity.update(now);
      return velocity.along(axis, crest, 1) / (crest[axis] - height);
    };
    return {
      start: (time) => void (now = time),
      afterStep: ({ time, dt }) => void (now = time + dt),
      state: { save: () => ({ now }), restore: (saved) => void (now = saved.now as number) },
      diagnostics() {
        region.fraction();
        const { risen, layer } = volumes.run();
        return { entrainment: risen / layer, growthRate: growthRate() };
      },
    };
  },
});
