import type { Law } from "@isofront/expression";
import { mirror, type Grid, type GridField, type scalarBoundary } from "@isofront/grid";
import { RunError, valueAt, type Formula, type System } from "@isofront/kernel";
import { prepareTridiagonal } from "@isofront/linalg";
import { box, BoxList, Variable, type Call } from "@isofront/stencil";
import type { z } from "zod";
import { accept, findCoefficients, findRate, findZigzag, implicitRow, sumUp } from "./stencils.js";

/** ∂u/∂t = β″ (+ β′) + f ∂u/∂x + g u + s, where primes are derivatives along x of β(u(x), x, t). */
export interface Problem {
  readonly name: string;
  readonly beta: Law;
  /** Whether β′ is among the terms. */
  readonly firstOrder: boolean;
  readonly drift: number | Formula;
  readonly growth: number | Formula;
  readonly source: number | Formula;
  readonly initial: number | Formula;
  /** At the low end and at the high end. */
  readonly ends: readonly z.output<typeof scalarBoundary>[];
  /** What to do if ∂β/∂u turns negative. */
  readonly cure: string;
}

/** How an implicit step is solved. */
export interface Iteration {
  /** Whether β is taken from the start of the step, so that one solve is all. */
  readonly lagged: boolean;
  readonly tolerance: number;
}

/** A front of the porous medium equation moves one node in each iteration. */
const MOST_ITERATIONS = 500;
/** An undershoot may make ∂β/∂u negative by this share of its greatest value. It then counts as 0. */
const UNDERSHOOT = 0.01;
/** As a share of the range of u. */
const NOTABLE_RIPPLE = 0.01;

/**
 * Finite volumes round the nodes of a 1D grid (Kútik and Mikula), with β and its derivatives taken at the mean of two
 * nodes. An implicit step repeats a tridiagonal solve, with those from the latest iterate. Second order.
 * Weakness: the differences are central, so a drift that outweighs the diffusion over a cell makes ripples.
 */
export class Equation implements System {
  readonly u: GridField;
  readonly state: readonly GridField[];
  readonly rates: readonly GridField[];
  readonly measure: Call<{ total: number; least: number; most: number }>;
  private readonly source: GridField;
  private readonly diffusivity: GridField;
  private readonly known: GridField;

  private readonly variables = { time: new Variable(), scale: new Variable(), weight: new Variable() };
  private readonly assignments: ((time: number) => void)[];
  private readonly coefficients: Call<{ least: number; most: number }>;
  private readonly rate: Call<{ lowest: number; highest: number; stiffness: number }>;
  private readonly takeIterate: Call<{ change: number; size: number }>;
  private readonly zigzag: Call<{ height: number }>;
  private readonly keepKnown: (time: number) => void;
  private readonly solveLine: () => void;

  constructor(
    private readonly grid: Grid,
    private readonly problem: Problem,
    private readonly iteration: Iteration,
  ) {
    const { name, beta, firstOrder, ends } = problem;
    const [n, h] = [grid.cells[0], grid.spacing[0]];
    const atNodes = (label: string): GridField =>
      grid.field(label, { location: "nodes", ghosts: 1, boundary: () => mirror });
    const [u, rate, growth, source, known, iterate] = [
      name,
      "rate",
      "growth",
      "source",
      "known",
      "iterate",
    ].map(atNodes);
    const [diffusivity, rest, drift] = ["diffusivity", "rest", "drift"].map((label) =>
      grid.field(label, { ghosts: 1 }),
    );
    [this.u, this.state, this.rates] = [u, [u], [rate]];
    [this.source, this.diffusivity, this.known] = [source, diffusivity, known];
    const shareOf = (end: Problem["ends"][number]): number =>
      typeof end === "object" && "value" in end ? 0 : 0.5;
    const share = grid.table(0, (i) => (i === 0 ? shareOf(ends[0]) : i === n ? shareOf(ends[1]) : 1));
    const inner = grid.table(0, (i) => +(i >= 0 && i < n));
    const terms = [h, share, inner, diffusivity, rest, drift, growth, source];
    const { time, scale, weight } = this.variables;
    const x = grid.table(0, (i) => grid.coordinate(0, i));
    this.assignments = [
      grid.assignment(drift, problem.drift),
      grid.assignment(growth, problem.growth),
      grid.assignment(source, problem.source),
    ];
    this.coefficients = grid.bind(findCoefficients, {
      beta: beta.at,
      firstOrder,
      h,
      x,
      time,
      scale,
      u: iterate,
      diffusivity,
      rest,
    });
    this.rate = grid.bind(findRate, { terms, u, rate }, grid.allNodes);
    this.takeIterate = grid.bind(accept, { u, iterate }, grid.allNodes);
    this.measure = grid.bind(sumUp, { inner, u }, grid.allNodes);
    this.zigzag = grid.bind(
      findZigzag,
      { h, drift, diffusivity, u },
      new BoxList(1, [box([Math.max(n - 2, 0)])]),
    );
    this.keepKnown = grid.assignment(known, u);
    const inputs = [weight, known, ...terms];
    this.solveLine = prepareTridiagonal(grid.engine, {
      cells: [n + 1],
      axis: 0,
      ends: "zero",
      row: implicitRow,
      inputs,
      target: u,
    });
  }

  /** Sets the ends whose values are given, and fills the ghosts. */
  finish(time: number): void {
    this.forEachEnd("value", time, (node, value) => (this.u.values[this.u.origin + node] = value));
    this.grid.fillGhosts(this.u);
  }

  /** Takes u, as it is at a time, for the first iterate of the next solve. */
  begin(time: number): void {
    this.variables.time.value = time;
    // Where all is zero, any step serves to difference β.
    this.variables.scale.value = this.takeIterate.run().size || 1;
  }

  /** Whether u zigzags from node to node where the Péclet number of a cell is above 2. */
  hasRipples(): boolean {
    const { least, most } = this.measure.run();
    return this.zigzag.run().height > NOTABLE_RIPPLE * (most - least);
  }

  evaluate(time: number): void {
    this.inspect(time);
  }

  /** Sets the rate. Returns its range, and a bound on the decay rate of any mode. */
  inspect(time: number): { lowest: number; highest: number; stiffness: number } {
    this.finish(time);
    this.begin(time);
    this.assignTerms(time);
    const { least, most } = this.coefficients.run();
    if (least < -UNDERSHOOT * Math.max(most, 0)) {
      const { grid, problem } = this;
      const place = [grid.coordinate(0, grid.read(this.diffusivity).indexOf(least))];
      throw new RunError({
        field: problem.name,
        what: "the diffusivity is negative",
        place,
        time,
        cure: problem.cure,
      });
    }
    return this.rate.run();
  }

  solve(time: number, weight: number): void {
    const { variables, known, iteration, problem } = this;
    variables.weight.value = weight;
    if (!iteration.lagged) variables.time.value = time;
    this.assignTerms(time);
    this.keepKnown(time);
    this.forEachEnd("value", time, (node, value) => (known.values[known.origin + node] = value));
    for (let iterations = 0; iterations < MOST_ITERATIONS; iterations++) {
      this.coefficients.run();
      this.solveLine();
      const { change, size } = this.takeIterate.run();
      // A value that is not finite ends it too, and the run loop then says where that is.
      if (iteration.lagged || !(change > iteration.tolerance * size)) return;
    }
    const cure = "Lower time.step or time.maxStep, or set stepping to semi-implicit.";
    throw new RunError({ field: problem.name, what: "the iteration of a step did not converge", time, cure });
  }

  private assignTerms(time: number): void {
    const { source, grid } = this;
    for (const assign of this.assignments) assign(time);
    this.forEachEnd(
      "flux",
      time,
      (node, flux) => (source.values[source.origin + node] += (2 * flux) / grid.spacing[0]),
    );
  }

  private forEachEnd(key: "value" | "flux", time: number, use: (node: number, given: number) => void): void {
    const { grid } = this;
    this.problem.ends.forEach((end, high) => {
      const given = (end as Partial<Record<typeof key, number | Formula>>)[key];
      const node = high * grid.cells[0];
      if (given !== undefined) use(node, valueAt(given, [grid.coordinate(0, node, true)], time));
    });
  }
}
