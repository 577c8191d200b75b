import { markedPlace, type GridField } from "@isofront/grid";
import { prepareInflowCheck } from "@isofront/incompressible";
import { RunError, type Point } from "@isofront/kernel";
import { bicgstab, gmres, type KrylovSolve } from "@isofront/linalg";
import { scalar, output, stencil, sum, Variable, type Call } from "@isofront/stencil";
import { prepareBalance, prepareDriftRemoval, prepareLevelling } from "./compatibility.js";
import { metric, metricOf, type ViscousScheme } from "./equations.js";
import type { Options } from "./options.js";
import { BlockPreconditioner } from "./preconditioner.js";
import { SchemeChoice, schemeFor, type ViscosityJump } from "./schemes.js";
import { FlowVector, type Unknowns } from "./unknowns.js";
import type { Walls } from "./walls.js";

const MOST_ITERATIONS = 3000;
/** After this many, a solve starts again from rest, and with the next scheme if there is one. */
const PATIENCE = 500;
/** A fluid at rest is judged against this share of the strain that its forces would cause, unopposed. */
const AT_REST = 1e-3;
/** The residual that round-off leaves, over the size of the terms that cancel in it. */
const ROUND_OFF = 4 * Number.EPSILON;
/** No pass of the Krylov method reduces the residual by more, since the one that it keeps drifts from the true one. */
const MOST_REDUCTION = 1e-9;

/** Turns `residual` from the matrix times the solution into the residual, and sums the squares that it is judged against. */
const findResidual = stencil(
  "stokes.residual",
  {
    metric,
    scales: [scalar],
    forces: [scalar],
    solution: [scalar],
    residual: [output],
    speeds: sum,
    drives: sum,
    terms: sum,
  },
  ({ axes, metric: { h, cell, face }, scales, forces, solution, residual, speeds, drives, terms }) => {
    const last = axes.length;
    for (const a of axes) {
      const scale = scales[a] * face[a].here;
      residual[a].set(scale * forces[a] - residual[a].here);
      speeds.add(solution[a] ** 2);
      drives.add((scale * forces[a]) ** 2);
      terms.add(
        ((scale * solution[last]) ** 2 + (4 * scales[last] * cell.here * solution[a]) ** 2) / h[a] ** 2,
      );
    }
    residual[last].set(-residual[last].here);
  },
);

/** What the Stokes solver has done since it was created. */
export interface StokesEffort {
  solves: number;
  /** Of the Krylov method, over all solves. */
  iterations: number;
  /** The treatment in the latest solve. */
  viscosityJump: ViscosityJump;
}

/** A scheme, bound to the solver's vectors. */
interface BoundScheme {
  update(): void;
  /** Sets the residual to the matrix times the solution. */
  start(): void;
  multiply(): void;
  precondition(): void;
}

/** The Stokes equations for a given front and given forces, as one system for velocity and pressure. */
export class StokesSolver {
  readonly effort: StokesEffort = { solves: 0, iterations: 0, viscosityJump: "sharp" };
  private readonly choice: SchemeChoice;
  private stiffSurrounds = false;
  private readonly schemes = new Map<ViscosityJump, BoundScheme>();
  private scheme!: BoundScheme;
  private readonly surrounding = new Variable();
  private readonly residual: FlowVector;
  private readonly iterate: KrylovSolve;
  private readonly measure: Call<{ speeds: number; drives: number; terms: number }>;
  private readonly holdFlow?: Call;
  private readonly balance: () => void;
  private readonly removeDrift: () => void;
  private readonly level: () => void;
  private readonly checkInflows: () => void;

  constructor(
    private readonly unknowns: Unknowns,
    private readonly solution: FlowVector,
    { phi, forces }: { phi: GridField; forces: GridField },
    private readonly options: Options,
    walls?: Walls,
  ) {
    const { grid, space } = unknowns;
    const [scales, residual, product] = ["scale", "residual", "product"].map(
      (name) => new FlowVector(grid, name),
    );
    const direction = new FlowVector(grid, "direction", unknowns.changeRules);
    const vectors = { scales, residual, direction };
    const { outside, inside = outside } = options;
    const preconditioner = new BlockPreconditioner(
      unknowns,
      { ...vectors, phi, surrounding: this.surrounding },
      [inside.viscosity, outside.viscosity],
    );
    const holdChange = walls?.prepareHold(direction, "change");
    this.holdFlow = walls?.prepareHold(solution, "flow");
    const bind = (scheme: ViscousScheme): BoundScheme => {
      const blocks = preconditioner.bind(scheme, walls);
      const productOf = (x: FlowVector, of: "flow" | "change", result: FlowVector): (() => void) => {
        const [multiply, addWalls] = [
          scheme.bindProduct(x, result),
          walls?.prepareProduct(x, of, scales, result),
        ];
        return () => {
          multiply();
          addWalls?.();
        };
      };
      return {
        update() {
          blocks.update();
          scheme.update();
        },
        start: productOf(solution, "flow", residual),
        multiply: productOf(direction, "change", product),
        precondition() {
          blocks.apply();
          holdChange?.run();
          scheme.correct();
          holdChange?.run();
        },
      };
    };
    this.choice = new SchemeChoice(options, unknowns, phi);
    for (const jump of this.choice.candidates)
      this.schemes.set(jump, bind(schemeFor(jump, options, phi, vectors)));

    this.residual = residual;
    this.measure = space.bind(findResidual, {
      metric: metricOf(grid),
      scales: scales.blocks,
      forces: forces.components,
      solution: solution.blocks,
      residual: residual.blocks,
    });
    this.balance = prepareBalance(unknowns, residual, scales, unknowns.outflows.length === 0);
    const balanceProduct = prepareBalance(unknowns, product, scales, false);
    this.removeDrift = prepareDriftRemoval(unknowns, solution.velocity);
    this.level = prepareLevelling(unknowns, solution, preconditioner.viscosity);
    this.checkInflows = prepareInflowCheck(unknowns.grid, unknowns.boundaries, solution.velocity);
    const system = {
      solution: solution.blocks,
      residual: residual.blocks,
      direction: direction.blocks,
      product: product.blocks,
      allocate: () => solution.blocks.map(() => grid.field("krylov", { ghosts: 0 })),
      precondition: () => this.scheme.precondition(),
      multiply: () => {
        direction.fillGhosts();
        this.scheme.multiply();
        balanceProduct();
      },
    };
    this.iterate =
      options.solver === "gmres" ? gmres(space, system, options.restart) : bicgstab(space, system);
  }

  /** Says whether the stiffer fluid fills most of the domain. Call it before the first solve. */
  start(stiffSurrounds: boolean): void {
    this.stiffSurrounds = stiffSurrounds;
  }

  /** Brings the solution to the present front and forces. */
  solve(): void {
    const { jumps, surrounding } = this.choice.now(this.stiffSurrounds);
    this.surrounding.value = surrounding;
    this.effort.solves++;
    if (this.attempt(jumps[0], PATIENCE)) return;
    this.clear();
    if (this.attempt(jumps.at(-1)!, MOST_ITERATIONS)) return;
    throw new RunError({
      field: "velocity",
      what: `the Stokes solve did not converge in ${MOST_ITERATIONS} iterations`,
      place: this.worstPlace(),
      cure: "Bring the viscosities closer, since beyond a ratio of 1000 most flows hardly change; or raise restart.",
    });
  }

  /** Takes in the front without a solve, for a solution that was restored. */
  resume(): void {
    const { jumps, surrounding } = this.choice.now(this.stiffSurrounds);
    this.surrounding.value = surrounding;
    this.schemes.get(jumps[0])!.update();
  }

  private attempt(jump: ViscosityJump, mostIterations: number): boolean {
    this.effort.viscosityJump = jump;
    this.scheme = this.schemes.get(jump)!;
    this.scheme.update();
    return this.converge(mostIterations);
  }

  /** Goes on until the true residual meets the goal. That depends on the speed, which only a first pass shows. */
  private converge(mostIterations: number): boolean {
    const { tolerance } = this.options;
    for (let left = mostIterations; ;) {
      this.removeDrift();
      this.level();
      this.holdFlow?.run();
      this.solution.fillGhosts();
      this.checkInflows();
      this.scheme.start();
      const { speeds, drives, terms } = this.measure.run();
      // With nothing to drive it the flow is zero, which no goal relative to its speed could find.
      if (drives === 0 && (!this.holdFlow || speeds === 0) && this.unknowns.boundaries.crossingRate() === 0) {
        this.clear();
        return true;
      }
      this.balance();
      const strain = Math.max(Math.sqrt(speeds) / this.unknowns.extent, AT_REST * Math.sqrt(drives));
      const goal = Math.max(tolerance * strain, ROUND_OFF * Math.sqrt(terms));
      if (this.iterate({ absolute: goal, maxIterations: 0 }).converged) return true;
      const { converged, iterations } = this.iterate({
        absolute: 0.8 * goal,
        relative: speeds > 0 ? MOST_REDUCTION : Math.sqrt(tolerance),
        maxIterations: left,
      });
      left -= iterations;
      this.effort.iterations += iterations;
      if (!converged || iterations === 0) return false;
    }
  }

  private clear(): void {
    for (const { values } of this.solution.blocks) values.fill(0);
  }

  private worstPlace(): Point {
    const { grid } = this.unknowns;
    const sizes = grid.read(this.residual.pressure).map(Math.abs);
    const worst = sizes.reduce((best, size, n) => (size > sizes[best] ? n : best), 0);
    return markedPlace(grid, 1 + worst);
  }
}
