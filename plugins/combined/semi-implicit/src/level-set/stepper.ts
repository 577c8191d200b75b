import { ghostValue, type GridField, type GridMotion, type PoissonSolver, type Side } from "@isofront/grid";
import { shifted, Variable, type Bound } from "@isofront/stencil";
import {
  beginStep,
  dampRipples,
  findConductance,
  findSlopes,
  linearise,
  measureChange,
  measureFront,
  poseCorrection,
  relax,
} from "./stencils.js";

/** How the equations of a step are solved. */
export interface Iteration {
  readonly regularisation: number;
  readonly damping: boolean;
  /** A length. */
  readonly tolerance: number;
  /** How far from the front the tolerance holds. It grows in proportion beyond. */
  readonly reach: number;
  readonly maxIterations: number;
  /** Without one, an iteration is a single sweep of Gauss-Seidel. */
  readonly poisson: PoissonSolver | undefined;
  /** The sides whose ghosts are given, and do not follow the cells within. */
  readonly given: readonly Side[];
}

/** The parts of a step of the semi-implicit level set. φ has its ghosts filled before and after each. */
export interface Stepper {
  /** Takes the explicit half from φ, which holds the old values. */
  begin(dt: number): void;
  /** Iterates from the guess in φ to the new values. */
  solve(): { iterations: number; converged: boolean };
  /** The rates, per time, at which curvature moves the front over cells and changes its radius. */
  measure(): { crossing: number; shrinking: number };
}

/** Sweeps are cheap beside the coefficients, and each carries an inflow two cells on. */
const SWEEPS = 3;

/**
 * ∂φ/∂t + v·∇φ + f|∇φ| = δ|∇φ| ∇·(∇φ/|∇φ|), by the finite volumes of Balažovjech, Frolkovič, Frolkovič and Mikula.
 * With g the regularised |∇φ| at a cell or on a face k, r_k the rise of φ across that face, and s_k = −f r_k/g_k,
 * h² (1/g⁺ + 1/g)(φ⁺ − φ)/dt = Σ [(max(s_k, 0) + δ) r_k/g_k]⁺ + Σ (min(s_k, 0) + δ) r_k/g_k.
 * So the curvature is Crank-Nicolson, and the normal speed has its inflow implicit and its outflow explicit, as has v.
 * Second order. Weakness: there is no limiter, so a kink may overshoot.
 */
export function prepareStepper(phi: GridField, motion: GridMotion, iteration: Iteration): Stepper {
  const grid = phi.mesh;
  const scratch = (name: string): GridField => grid.field(name, { ghosts: 1 });
  const [dt, h] = [new Variable(), grid.spacing];
  const slopes = grid.field("slopes", { location: "faces", ghosts: 1 }).components;
  const { velocity, curvature } = motion;
  const speed = typeof motion.normalSpeed === "object" ? scratch("normalSpeed") : undefined;
  const copySpeed = speed && grid.assignment(speed, motion.normalSpeed as GridField);
  const { cell: cellWeight, face: faceWeights } = grid.weights;
  const terms = {
    h,
    cellWeight,
    faceWeights,
    slopes,
    velocity,
    normalSpeed: speed ?? motion.normalSpeed,
    curvature,
  };
  const old = { carried: scratch("carried"), terms: scratch("oldTerms"), flatness: scratch("flatness") };
  const weights = grid.axes.flatMap(() => [scratch("weight"), scratch("weight")]);
  const equation = { weights, diagonal: scratch("diagonal"), right: scratch("right") };
  const [halfway, kept] = [scratch("halfway"), scratch("kept")];
  const held = iteration.poisson && curvature !== undefined ? scratch("held") : undefined;

  const measureSlopes = grid.bind(
    findSlopes,
    { h, epsilon: iteration.regularisation, phi, slopes },
    grid.allNodes,
  );
  const begin = grid.bind(beginStep, { terms, dt, phi, old });
  const damp =
    velocity && iteration.damping
      ? grid.bind(dampRipples, { h, dt, inner: grid.innerFaces, velocity, phi, carried: old.carried })
      : undefined;
  const assemble = grid.bind(linearise, { terms, dt, phi, old, equation, held });
  const change = grid.bind(measureChange, { reach: iteration.reach, phi, kept });
  const front = grid.bind(measureFront, { terms, phi });
  const red = grid.bind(relax, { colour: 0, equation, from: phi, to: halfway });
  const black = grid.bind(relax, { colour: 1, equation, from: halfway, to: phi });
  const sweep = (): void => {
    red.run();
    grid.fillGhosts(halfway);
    black.run();
    grid.fillGhosts(phi);
  };
  grid.setBoundary(halfway, ({ axis, high }) => ghostValue(shifted(phi, axis, high ? grid.cells[axis] : -1)));
  const correct =
    held &&
    prepareCorrection(phi, held, iteration, { h, dt, cellWeight, curvature: curvature!, equation }, slopes);
  const isCarried = velocity !== undefined || motion.normalSpeed !== undefined;
  const sweeps = !iteration.poisson ? 1 : isCarried ? SWEEPS : 0;
  const look = (): void => {
    copySpeed?.(0);
    if (speed) grid.fillGhosts(speed);
    measureSlopes.run();
  };

  return {
    begin(step) {
      dt.value = step;
      look();
      begin.run();
      damp?.run();
    },
    solve() {
      change.run();
      for (let iterations = 1; ; iterations++) {
        measureSlopes.run();
        assemble.run();
        correct?.();
        for (let n = 0; n < sweeps; n++) sweep();
        const converged = !(change.run().change > iteration.tolerance);
        if (converged || iterations === iteration.maxIterations) return { iterations, converged };
      }
    },
    measure() {
      look();
      return front.run();
    },
  };
}

/** Prepares to correct φ by a Poisson problem, which has all of the curvature and the diagonal of the rest. */
function prepareCorrection(
  phi: GridField,
  diagonal: GridField,
  { poisson, given }: Iteration,
  terms: Pick<Bound<typeof poseCorrection.signature>, "h" | "dt" | "cellWeight" | "curvature" | "equation">,
  slopes: readonly GridField[],
): () => void {
  const grid = phi.mesh;
  const correction = grid.field("correction", { ghosts: 1, boundary: () => ghostValue(0) });
  const rightSide = grid.field("rightSide", { ghosts: 1 });
  const conductance = grid.field("conductance", { location: "faces", ghosts: 1 });
  const conduct = grid.bind(
    findConductance,
    {
      h: terms.h,
      faceWeights: grid.weights.face,
      reach: grid.faceReach(given),
      slopes,
      conductance: conductance.components,
    },
    grid.allNodes,
  );
  const pose = grid.bind(poseCorrection, { ...terms, phi, diagonal, rightSide, correction });
  const solver = poisson!.prepare({
    solution: correction,
    rightSide,
    conductance,
    diagonal,
    singular: false,
  });
  const add = grid.combination(phi, [phi, correction]);
  return () => {
    conduct.run();
    pose.run();
    solver.update();
    solver.solve({ relative: 0.02, maxIterations: 4 });
    add([1, 1]);
    grid.fillGhosts(phi);
  };
}
