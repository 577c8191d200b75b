import type { GridField } from "@isofront/grid";
import { RunError, type Step, type StepLimit, type TimeIntegrator } from "@isofront/kernel";
import type { Transported } from "@isofront/level-set";
import { input, maximum, output, scalar, stencil, Variable, type Source } from "@isofront/stencil";
import { bindQuick, prepareLineSolves } from "./quick.js";

/** How often a step evaluates the explicit terms. */
const EVALUATIONS = 3;
/** Those three turns multiply a mode by 1 + z + z²/2 + z³/4. */
export const ITERATED_MIDPOINT: Pick<TimeIntegrator, "order" | "stability"> = {
  order: 2,
  stability: { imaginary: 2, real: 2 },
};
/** The iteration ends when its correction is this share of the first one, or round-off. */
const TOLERANCE = 1e-3;
const MOST_TURNS = 40;
const MOST_HALVINGS = 8;
const DEFAULT_COURANT = 0.5;

const findResidual = stencil(
  "combustion.residual",
  { tau: scalar, free: scalar, start: scalar, phi: scalar, residual: output },
  ({ tau, free, start, phi, residual }) => residual.set(free * (start - phi + tau * residual.here)),
);

const correct = stencil(
  "combustion.correct",
  { correction: scalar, phi: output, largest: maximum, size: maximum },
  ({ correction, phi, largest, size }) => {
    phi.set(phi.here + correction);
    largest.add(Math.abs(correction));
    size.add(Math.abs(phi.here));
  },
);

const findCrossing = stencil(
  "combustion.crossing",
  { h: [scalar], velocity: [input], crossing: maximum },
  ({ h, velocity, crossing }) =>
    crossing.add(Math.hypot(...velocity.map((part, a) => (part.here + part.at(a, 1)) / 2)) / Math.max(...h)),
);

/** The terms of the G-equation, bound to its field. */
export interface Terms {
  /** At faces. */
  readonly velocity: readonly Source[];
  /** The rate by propagation and curvature. */
  readonly propagation: GridField;
  /** 0 where φ is held, else 1. */
  readonly free: Source;
  /** Brings the velocity and that rate to a time, and to the present φ. */
  evaluate(time: number): void;
}

/**
 * Iterated Crank-Nicolson (after Pierce and Moin, 2001). φ at the middle of the step solves φ = φⁿ + (dt/2) f(φ). Each turn
 * takes the residual with QUICK, and corrects it by line solves of first-order upwinding, so convection is implicit and
 * of QUICK's accuracy once they converge. A step in which they do not is taken in halves.
 * Weakness: propagation and curvature are explicit, so the thinnest cell still limits the step of a flame that burns.
 */
export class SemiImplicit {
  private readonly tau = new Variable();
  private readonly turn: () => { largest: number; size: number };
  private readonly keep: (weights: readonly number[]) => void;
  private readonly combine: (weights: readonly number[]) => void;
  private readonly crossing: () => number;

  constructor(
    private readonly transported: Transported,
    private readonly terms: Terms,
  ) {
    const { phi } = transported;
    const { velocity, propagation, free } = terms;
    const { tau } = this;
    const grid = phi.mesh;
    const [start, residual] = ["start", "residual"].map((name) => grid.field(`${phi.name}.${name}`));
    const convect = bindQuick(phi, velocity, propagation, residual);
    const weigh = grid.bind(findResidual, { tau, free, start, phi, residual });
    const solve = prepareLineSolves(residual, velocity, tau, free);
    const add = grid.bind(correct, { correction: residual, phi });
    this.turn = () => {
      convect.run();
      weigh.run();
      solve();
      return add.run();
    };
    this.keep = grid.combination(start, [phi]);
    this.combine = grid.combination(phi, [phi, start]);
    const measure = grid.bind(findCrossing, { h: grid.widths, velocity });
    this.crossing = () => measure.run().crossing;
  }

  /** For accuracy alone: the flow crosses a share of the longest side of each cell. The velocity must be up to date. */
  stepLimit(courant = DEFAULT_COURANT): StepLimit {
    return { name: "convection", step: courant / this.crossing() };
  }

  advance({ time, dt }: Step, halvings = 0): void {
    this.keep([1]);
    if (this.findMiddle(time, dt)) return this.combine([2, -1]);
    if (halvings === MOST_HALVINGS) {
      throw new RunError({
        field: this.transported.phi.name,
        what: "the iteration of the semi-implicit step does not converge",
        cure: "Shorten the step, or set stepping to explicit.",
      });
    }
    this.combine([0, 1]);
    for (const share of [0, 0.5]) this.advance({ time: time + share * dt, dt: dt / 2 }, halvings + 1);
  }

  private findMiddle(time: number, dt: number): boolean {
    this.tau.value = dt / 2;
    for (let turn = 1, first = 0; turn <= MOST_TURNS; turn++) {
      this.transported.announce();
      if (turn <= EVALUATIONS) this.terms.evaluate(time + dt / 2);
      const { largest, size } = this.turn();
      if (turn === 1) first = largest;
      if (turn >= EVALUATIONS && largest <= TOLERANCE * first + 1e-14 * size) return true;
    }
    return false;
  }
}
