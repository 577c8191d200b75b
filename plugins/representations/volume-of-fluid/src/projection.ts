/**
 * The fractions keep their volume only if the velocity has no divergence on the grid, and sampling gives a solenoidal
 * formula one of second order. This takes that out: u ← u − ∇q, with ∇²q = ∇·u.
 */
import { cellMark, markedPlace, type Grid, type GridField } from "@isofront/grid";
import { RunError, type Formula, type Point } from "@isofront/kernel";
import { prepareMultigrid } from "@isofront/multigrid";
import { input, maximum, output, scalar, stencil, sum, Variable } from "@isofront/stencil";

/** The divergence that is left, over the greatest rate at which a cell is crossed. */
const TOLERANCE = 1e-13;
/** The parts along each axis of a face, when a cell's outflow is looked at closely. */
const PARTS = 16;

const findDivergence = stencil(
  "volumeOfFluid.divergence",
  {
    h: [scalar],
    weights: { cell: scalar, face: [input] },
    inner: [input],
    velocity: [input],
    convergence: output,
    largest: maximum,
    fastest: maximum,
    outflow: sum,
    crossing: sum,
  },
  ({ axes, h, weights, inner, velocity, convergence, largest, fastest, outflow, crossing }) => {
    let [net, gross] = [0, 0];
    for (const a of axes) {
      for (const side of [0, 1]) {
        const leaving = ((2 * side - 1) * weights.face[a].at(a, side) * velocity[a].at(a, side)) / h[a];
        net += leaving;
        gross += Math.abs(leaving);
        outflow.add((1 - inner[a].at(a, side)) * leaving);
        crossing.add((1 - inner[a].at(a, side)) * Math.abs(leaving));
      }
    }
    convergence.set(-net);
    largest.add(Math.abs(net) / weights.cell);
    fastest.add(gross / weights.cell);
  },
);

const findWorst = stencil(
  "volumeOfFluid.worstDivergence",
  { cellMark, cells: [scalar], weight: scalar, convergence: scalar, least: scalar, mark: maximum },
  ({ cellMark, index, cells, weight, convergence, least, mark }) =>
    mark.add(Math.abs(convergence) >= least * weight ? cellMark(index, cells) : 0),
);

/** Changes the flow through each boundary face in proportion to its size, so that a closed face stays closed. */
const balance = stencil(
  "volumeOfFluid.balance",
  { outward: scalar, excess: scalar, velocity: output },
  ({ outward, excess, velocity }) => velocity.set(velocity.here - outward * excess * Math.abs(velocity.here)),
);

const setUp = stencil(
  "volumeOfFluid.conductance",
  { h: [scalar], weights: [scalar], inner: [scalar], conductance: [output], potential: output },
  ({ axes, h, weights, inner, conductance, potential }) => {
    for (const a of axes) conductance[a].set((inner[a] * weights[a]) / h[a] ** 2);
    potential.set(0);
  },
);

const subtractGradient = stencil(
  "volumeOfFluid.project",
  { h: [scalar], potential: input, velocity: [output] },
  ({ axes, h, potential, velocity }) => {
    for (const a of axes) velocity[a].set(velocity[a].here - (potential.here - potential.at(a, -1)) / h[a]);
  },
);

/** The mean divergence of some formulas over a cell, from many points on its faces. */
function closeDivergence(
  grid: Grid,
  vectors: readonly (readonly (number | Formula)[])[],
  centre: Point,
  time: number,
): number {
  const { axes, spacing, revolutions } = grid;
  const count = PARTS ** (axes.length - 1);
  let outflow = 0;
  for (const axis of axes) {
    for (let n = 0; n < 2 * count; n++) {
      const side = n < count ? -1 : 1;
      const point = axes.map((a) => {
        const part = Math.floor(n / PARTS ** (a < axis ? a : a - 1)) % PARTS;
        return centre[a] + spacing[a] * (a === axis ? side / 2 : (part + 0.5) / PARTS - 0.5);
      });
      const speed = vectors.reduce(
        (total, { [axis]: u }) => total + (typeof u === "number" ? u : u.at(point, time)),
        0,
      );
      outflow +=
        (side * speed * (revolutions > 0 ? (point[0] / centre[0]) ** revolutions : 1)) / spacing[axis];
    }
  }
  return outflow / count;
}

/** Prepares to say whether the worst divergence on the grid belongs to some formulas themselves, as closer sampling then keeps it. */
function prepareVerdict(
  convergence: GridField,
  vectors: readonly (readonly (number | Formula)[])[],
): (largest: number, time: number) => boolean {
  const grid = convergence.mesh;
  const least = new Variable();
  const worst = grid.bind(findWorst, { cells: grid.cells, weight: grid.weights.cell, convergence, least });
  return (largest, time) => {
    least.value = 0.999 * largest;
    return Math.abs(closeDivergence(grid, vectors, markedPlace(grid, worst.run().mark), time)) > largest / 8;
  };
}

/**
 * Prepares to take the divergence out of a velocity at faces.
 * @param formulas - What it was sampled from. If they are given and have a divergence of their own, it is left as it is.
 */
export function prepareProjection(
  velocity: GridField,
  formulas?: readonly (readonly (number | Formula)[])[],
): (time: number) => void {
  const grid = velocity.mesh;
  const { spacing: h, weights, innerFaces: inner } = grid;
  const work = grid.workspace();
  const [convergence, potential] = ["convergence", "potential"].map((name) =>
    work.field(name, { ghosts: 1 }),
  );
  const conductance = work.field("conductance", { location: "faces", ghosts: 1 });
  const poisson = prepareMultigrid({
    solution: potential,
    rightSide: convergence,
    conductance,
    singular: true,
    workspace: work,
  });
  const measure = grid.bind(findDivergence, {
    h,
    weights,
    inner,
    velocity: velocity.components,
    convergence,
  });
  const isMeant = formulas && prepareVerdict(convergence, formulas);
  const excess = new Variable();
  const before = [
    ...grid.sides.map((side) =>
      grid.bind(
        balance,
        { outward: side.high ? 1 : -1, excess, velocity: velocity.components[side.axis] },
        grid.facesOn(side),
      ),
    ),
    measure,
    grid.bind(
      setUp,
      { h, weights: weights.face, inner, conductance: conductance.components, potential },
      grid.allNodes,
    ),
  ];
  const correct = grid.bind(subtractGradient, { h, potential, velocity: velocity.components }, grid.allNodes);
  return (time) => {
    const { largest, fastest, outflow, crossing } = measure.run();
    if (!(largest > TOLERANCE * fastest) || isMeant?.(largest, time)) return;
    excess.value = crossing > 0 ? outflow / crossing : 0;
    for (const call of before) call.run();
    poisson.update();
    if (!poisson.solve({ absolute: TOLERANCE * fastest, maxIterations: 200 }).converged) {
      const cure = "Check that it is finite everywhere, or set project: false on the interface.";
      throw new RunError({ field: "velocity", what: "its divergence could not be taken out", time, cure });
    }
    correct.run();
    grid.fillGhosts(velocity);
  };
}
