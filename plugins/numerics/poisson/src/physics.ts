import { GRID } from "@isofront/grid";
import { component, InputError, INTERFACE, optional, PHYSICS, type Physics } from "@isofront/kernel";
import { maximum, minimum, scalar, stencil } from "@isofront/stencil";
import { options } from "./options.js";
import { bindProblem } from "./solve.js";

const findRange = stencil(
  "poisson.range",
  { u: scalar, least: minimum, most: maximum },
  ({ u, least, most }) => {
    least.add(u);
    most.add(u);
  },
);

/** The `poisson` physics. */
export const poisson = component({
  kind: PHYSICS,
  type: "poisson",
  description:
    "A Poisson problem with jumps across the front or a value on it, solved after each step. It moves nothing.",
  options,
  needs: { grid: GRID, representation: optional(INTERFACE) },
  create(given, { grid, representation }): Physics {
    const region = representation?.regions[0];
    const shape = given.shape?.on(grid, ["shape"]) ?? region?.distance();
    if (!shape) throw new InputError("expected a shape, as the case has no interface", ["shape"]);
    const { name } = given;
    const bound = bindProblem(grid, { ...given, shape });
    const { solution } = bound;
    const range = grid.bind(findRange, { u: solution }, grid.boxesFor(solution.staggered));
    const updateDistance = given.shape ? undefined : (): void => void region!.distance();
    const solve = (time: number): void => {
      updateDistance?.();
      bound.solve(time);
    };
    return {
      fields: { [name]: () => solution },
      state: { fields: [solution] },
      start: solve,
      afterMove: ({ time, dt }) => solve(time + dt),
      diagnostics() {
        const { least, most } = range.run();
        return { [`${name}.min`]: least, [`${name}.max`]: most };
      },
    };
  },
});
