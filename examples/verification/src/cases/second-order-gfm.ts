/** The second-order ghost fluid gradient of Moureau and Desjardins (2008), as an operator. */
import { GRID, type Grid, type GridField } from "@isofront/grid";
import { Fluids, ghostFluid, PRESSURE_JUMP, type PreparedJump } from "@isofront/incompressible";
import { component, part, SERVICE, token } from "@isofront/kernel";
import { prepareMultigrid } from "@isofront/multigrid";
import { placeOf } from "@isofront/stencil";
import { z } from "zod";
import { atMost, within, withinShare, type Check, type VerificationCase } from "../checks.js";
import { withSimulation } from "../support/simulate.js";

type Function2 = (x: number, y: number) => number;

const JUMP = 100;

/** A liquid of density 1000 in a gas of density 1, with a given jump in the pressure. */
interface Bench {
  readonly grid: Grid;
  readonly pressure: GridField;
  readonly mobility: GridField;
  readonly tension: GridField;
  readonly jump: PreparedJump;
}

const BENCH = token<Bench>("bench");

/** Visits the values of a scalar field, out to a margin, with their places and coordinates. */
function visit(field: GridField, margin: number, use: (index: number[], x: number, y: number) => void): void {
  const { mesh: grid, box, staggered } = field;
  const rows = grid.dimension > 1 ? margin : 0;
  for (let j = -rows; j < box.to[1] + rows; j++) {
    const y = grid.dimension > 1 ? grid.coordinate(1, j, staggered[1]) : 0;
    for (let i = -margin; i < box.to[0] + margin; i++) use([i, j], grid.coordinate(0, i, staggered[0]), y);
  }
}

const get = (field: GridField, [i, j]: number[]): number => field.values[placeOf(field, i, j)];
const set = (field: GridField, [i, j]: number[], value: number): void =>
  void (field.values[placeOf(field, i, j)] = value);
const fill = (field: GridField, value: Function2): void =>
  visit(field, field.ghosts, (index, x, y) => set(field, index, value(x, y)));
const moved = (index: number[], axis: number, steps: number): number[] =>
  index.with(axis, index[axis] + steps);

const bench = component({
  kind: SERVICE,
  type: "bench",
  description: "Binds a pressure jump to fields of its own.",
  options: z.strictObject({ method: part(PRESSURE_JUMP), distance: z.custom<Function2>() }),
  needs: { grid: GRID },
  provides: { bench: BENCH },
  create({ method, distance }, { grid }) {
    const [phi, one, pressure] = ["distance", "curvature", "pressure"].map((name) =>
      grid.field(name, { boundary: () => undefined }),
    );
    const [mobility, tension] = ["mobility", "tension"].map((name) =>
      grid.field(name, { location: "faces" }),
    );
    fill(phi, distance);
    fill(one, () => 1);
    const region = { distance: () => phi, fraction: () => one, curvature: () => one };
    const fluids = new Fluids(grid, [{ region, density: 1000, viscosity: 0, tension: JUMP }], {
      density: 1,
      viscosity: 0,
    });
    return {
      bench: {
        grid,
        pressure,
        mobility,
        tension,
        jump: method.prepare({ fluids, mobility, tension, pressure }),
      },
    };
  },
});

function onBench<T>(mesh: object, order: 1 | 2, distance: Function2, use: (bench: Bench) => T): Promise<T> {
  const description = {
    mesh: { type: "grid", ...mesh },
    services: [bench({ method: ghostFluid({ order }), distance })],
    time: { end: 0 },
  };
  return withSimulation(description, (simulation) => {
    const made = simulation.get(BENCH);
    made.jump.updateDensity();
    made.jump.updateTension();
    return use(made);
  });
}

/** G = (1/ρ) ∂p/∂x on a face. */
function gradient({ grid, pressure, mobility, tension }: Bench, axis: number, face: number[]): number {
  const slope = (get(pressure, face) - get(pressure, moved(face, axis, -1))) / grid.spacing[axis];
  return get(mobility.components[axis], face) * (slope - get(tension.components[axis], face));
}

/** The greatest error of G at the inner nodes, for the pressure whose G is the derivative of xⁿ. */
function lineError(power: number, h: number, order: 1 | 2): Promise<number> {
  const front = 1e-3;
  return onBench(
    { min: [-8.5 * h], max: [8.5 * h], cells: [17] },
    order,
    (x) => front - x,
    (line) => {
      fill(line.pressure, (x) =>
        x < front ? x ** power - front ** power : 1000 * (x ** power - front ** power) + JUMP,
      );
      line.jump.afterSolve!();
      line.jump.updateTension();
      let error = 0;
      visit(line.pressure, -1, (node, x) => {
        const atNode = (gradient(line, 0, node) + gradient(line, 0, moved(node, 0, 1))) / 2;
        error = Math.max(error, Math.abs(atNode - power * x ** (power - 1)));
      });
      return error;
    },
  );
}

/** Tables 1 and 2 of the paper. Its first-order entries for the last spacing do not follow from its grid, and are left out. */
async function lineTable(
  power: number,
  first: readonly number[],
  second?: readonly number[],
): Promise<Check[]> {
  const checks = [];
  for (const [n, h] of [0.005, 0.01, 0.02, 0.05].entries()) {
    if (n in first)
      checks.push(withinShare(`h = ${h}, first order`, await lineError(power, h, 1), first[n], 1e-4));
    const [name, error] = [`h = ${h}, second order`, await lineError(power, h, 2)];
    checks.push(second ? withinShare(name, error, second[n], 1e-4) : atMost(name, error, 1e-10, 0));
  }
  return checks;
}

/** The greatest error of G over the faces, after solving ∇·G = ∇²F with F = (r² − R²) eˣ about a circle. */
function circleError(cells: number, order: 1 | 2): Promise<number> {
  const excess: Function2 = (x, y) => x * x + y * y - 0.09;
  const exact: Function2[] = [(x, y) => (2 * x + excess(x, y)) * Math.exp(x), (x, y) => 2 * y * Math.exp(x)];
  const mesh = { min: [-0.52, -0.47], max: [0.48, 0.53], cells: [cells, cells] };
  return onBench(
    mesh,
    order,
    (x, y) => Math.hypot(x, y) - 0.3,
    (square) => {
      const { grid, pressure, mobility, tension, jump } = square;
      const [conductance, rightSide] = [
        grid.field("conductance", { location: "faces" }),
        grid.field("rightSide"),
      ];
      const solver = prepareMultigrid({ solution: pressure, rightSide, conductance, singular: false });
      // The ring of ghosts keeps the exact pressure, and the cells start from nothing.
      fill(pressure, (x, y) =>
        Math.max(Math.abs(x + 0.02), Math.abs(y - 0.03)) > 0.5 ? excess(x, y) * Math.exp(x) : 0,
      );
      conductance.components.forEach((faces, a) =>
        visit(faces, 0, (face) => set(faces, face, get(mobility.components[a], face) * cells ** 2)),
      );
      solver.update();
      const pull = (a: number, face: number[]): number =>
        get(mobility.components[a], face) * get(tension.components[a], face);
      for (let pass = 0; pass < (order === 1 ? 1 : 8); pass++) {
        visit(rightSide, 0, (cell, x, y) => {
          const divergence = grid.axes.reduce(
            (sum, a) => sum + cells * (pull(a, moved(cell, a, 1)) - pull(a, cell)),
            0,
          );
          set(rightSide, cell, -divergence - (4 + 4 * x + excess(x, y)) * Math.exp(x));
        });
        solver.solve({ absolute: 1e-7, maxIterations: 100 });
        if (pass === 7 || order === 1) break;
        jump.afterSolve!();
        jump.updateTension();
      }
      let error = 0;
      conductance.components.forEach((faces, a) =>
        visit(
          faces,
          0,
          (face, x, y) =>
            void (error = Math.max(error, Math.abs(gradient(square, a, face) - exact[a](x, y)))),
        ),
      );
      return error;
    },
  );
}

/** Cells, and the errors of the two orders with the exact crossings. */
const CIRCLE_ERRORS = [
  [32, 2.4e-2, 5.94e-4],
  [64, 1.09e-2, 1.36e-4],
  [128, 6.97e-3, 4.26e-5],
  [256, 4.08e-3, 1.05e-5],
];

export default [
  {
    id: "gfm2-quadratic-1d",
    title:
      "The ghost fluid gradients of a quadratic pressure at a density ratio of 1000, against table 1 of Moureau and Desjardins (2008).",
    run: () => lineTable(2, [4.99375e-4, 4.99445e-4, 4.99474e-4]),
  },
  {
    id: "gfm2-cubic-1d",
    title: "The same for a cubic pressure, against their table 2.",
    run: () => lineTable(3, [2.79963e-5, 1.05494e-4, 4.10489e-4], [2.5e-5, 1e-4, 4e-4, 2.5e-3]),
  },
  {
    id: "gfm2-poisson-circle-2d",
    title:
      "The gradient from a Poisson solve with a jump on a circle, against the errors that exact crossings give. 32² to 256² cells; quick: to 64².",
    async run(size) {
      const checks = [];
      for (const [cells, first, second] of CIRCLE_ERRORS.slice(0, size === "quick" ? 2 : 4)) {
        checks.push(
          within(
            `${cells}², first order: log₂ of the error over ${first}`,
            Math.log2((await circleError(cells, 1)) / first),
            0,
            1,
          ),
          atMost(`${cells}², second order`, await circleError(cells, 2), 2 * second, second),
        );
      }
      return checks;
    },
  },
] satisfies VerificationCase[];
