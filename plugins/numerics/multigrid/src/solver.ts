import { ghostValue, type PoissonProblem, type PreparedPoisson, type Workspace } from "@isofront/grid";
import { conjugateGradients } from "@isofront/linalg";
import { BoxList, Constant, slab, Variable } from "@isofront/stencil";
import { correctionField, Level } from "./level.js";
import { applyMatrix, findResidual, shiftActive, total } from "./stencils.js";

/** Fields of a workspace, each with a function that zeroes the ghosts which other work has left in it. */
function withClearedGhosts(workspace: Workspace, clearings: (() => void)[]): Pick<Workspace, "field"> {
  return {
    field(name, options) {
      const twin = workspace.branch().field(name, { ghosts: 1, boundary: () => ghostValue(0) });
      const grid = twin.mesh;
      clearings.push(() => grid.fillGhosts(twin));
      // That fill mirrors the undefined cells across an axis of revolution. Its faces conduct nothing, but 0 × NaN is NaN.
      if (!grid.periodic[0] && !grid.sides.some(({ axis, high }) => axis === 0 && !high)) {
        const clear = grid.assignment(twin, 0, new BoxList(grid.dimension, [slab(grid.share, 0, -1, 0)]));
        clearings.push(() => clear(0));
      }
      return workspace.field(name, options);
    },
  };
}

/** Conjugate gradients with one multigrid cycle as the preconditioner, which holds its rate where coefficients jump. */
export function prepareMultigrid(problem: PoissonProblem): PreparedPoisson {
  const { solution, rightSide, conductance, diagonal, singular, active = new Constant(1) } = problem;
  const grid = solution.mesh;
  const clearings: (() => void)[] = [];
  const store = problem.workspace ? withClearedGhosts(problem.workspace, clearings) : grid;
  const finest = new Level(grid, { ...problem, store });
  const residual = finest.rightSide;
  const [direction, product] = ["direction", "product"].map((name) => correctionField(store, name));
  const matrix = { conductance: conductance.components, diagonal };

  const start = grid.bind(findResidual, { matrix, x: solution, b: rightSide, residual });
  const change = new Variable();
  const [sumUp, shift] = [
    grid.bind(total, { value: residual, active }),
    grid.bind(shiftActive, { x: residual, change, active }),
  ];
  const [coupleStart, coupleProduct] = [
    problem.coupling?.(solution, residual, -1),
    problem.coupling?.(direction, product, 1),
  ];
  const multiply = grid.bind(applyMatrix, { matrix, x: direction, result: product });
  const iterate = conjugateGradients(grid, {
    solution: [solution],
    residual: [residual],
    direction: [direction],
    product: [product],
    weights: [
      grid.metric === "axisymmetric" ? grid.table(0, (i) => 1 / grid.coordinate(0, i)) : new Constant(1),
    ],
    preconditioner: { result: [finest.correction], apply: () => finest.cycle() },
    multiply() {
      grid.fillGhosts(direction);
      return multiply.run().dot + (coupleProduct?.() ?? 0);
    },
  });

  return {
    update() {
      for (const clear of clearings) clear();
      finest.update();
    },
    solve(tolerance) {
      grid.fillGhosts(solution);
      start.run();
      coupleStart?.();
      if (singular) {
        const { total, count } = sumUp.run();
        change.value = -total / count;
        shift.run();
      }
      const convergence = iterate(tolerance);
      grid.fillGhosts(solution);
      return convergence;
    },
  };
}
