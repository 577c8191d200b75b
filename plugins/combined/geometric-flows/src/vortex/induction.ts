import {
  boundaryValue,
  ghostValue,
  mirror,
  type Grid,
  type GridField,
  type PoissonSolver,
} from "@isofront/grid";
import { RunError } from "@isofront/kernel";
import { input, maximum, output, scalar, stencil, sum, type Input } from "@isofront/stencil";

const findConductance = stencil(
  "vortex.conductance",
  { h: [scalar], reach: [scalar], conductance: [output] },
  ({ axes, h, reach, conductance }) => {
    for (const a of axes) conductance[a].set(reach[a] / h[a] ** 2);
  },
);

/** v = curl A, to fourth order. In 2D the one potential is the part along z. */
const findCurl = stencil(
  "vortex.curl",
  { h: [scalar], potentials: [input], velocity: [output], crossing: maximum },
  ({ axes, h, potentials, velocity, crossing }) => {
    const slope = (along: number, a: number): number => {
      const n = along - (3 - potentials.length);
      if (n < 0 || a >= axes.length) return 0;
      const rise = (k: number): number => potentials[n].at(a, k) - potentials[n].at(a, -k);
      return (8 * rise(1) - rise(2)) / (12 * h[a]);
    };
    for (const a of axes) velocity[a].set(slope((a + 2) % 3, (a + 1) % 3) - slope((a + 1) % 3, (a + 2) % 3));
    crossing.add(axes.reduce((total, a) => total + Math.abs(velocity[a].here) / h[a], 0));
  },
);

/** The right side of the compact scheme of fourth order, with its mixed differences taken from the last solve. */
const findRightSide = stencil(
  "vortex.rightSide",
  { h: [scalar], vorticity: input, potential: input, rightSide: output },
  ({ axes, h, vorticity, potential, rightSide }) => {
    const bend = (field: Input, a: number): number => field.at(a, -1) - 2 * field.here + field.at(a, 1);
    let added = 0;
    for (const a of axes) {
      added += bend(vorticity, a);
      for (const b of axes.slice(0, a)) {
        const mixed =
          bend(potential.shifted(b, -1), a) - 2 * bend(potential, a) + bend(potential.shifted(b, 1), a);
        added += (1 / h[a] ** 2 + 1 / h[b] ** 2) * mixed;
      }
    }
    rightSide.set(vorticity.here + added / 12);
  },
);

const findGreatest = stencil(
  "vortex.greatest",
  { parts: [scalar], most: maximum, check: sum },
  ({ parts, most, check }) => {
    most.add(Math.hypot(...parts));
    check.add(Math.hypot(...parts));
  },
);

/** The residual that is left, as a share of the greatest vorticity. */
const TOLERANCE = 1e-6;

/** The velocity that a vorticity induces. */
export interface Induction {
  /** Each solve starts from the last, so they are part of the state. */
  readonly potentials: readonly GridField[];
  /** Solves for the potentials. */
  solve(): void;
  /** Sets the velocity from them, and returns the greatest Σ |v|/h. */
  curl(): number;
}

/**
 * −ΔA = ω and v = curl A, to fourth order: at second, a sheet that is twelve cells thick grows a seventh too slowly in energy.
 * On a wall the parts of A along it are 0, so nothing crosses. A part with no
 * such wall loses the mean of its vorticity, as it must in a periodic box.
 */
export function prepareInduction(
  grid: Grid,
  vorticity: readonly GridField[],
  velocity: GridField,
  solver: PoissonSolver,
): Induction {
  const h = grid.spacing;
  const rightSide = grid.field("rightSide", { ghosts: 1 });
  const solution = grid.field("solution", { ghosts: 1, boundary: () => ghostValue(0) });
  const parts = vorticity.map((source, n) => {
    const along = n + 3 - vorticity.length;
    const held = grid.sides.filter(({ axis }) => axis !== along);
    const potential = grid.field(`potential${n}`, {
      ghosts: 2,
      boundary: ({ axis }) => (axis === along ? mirror : boundaryValue(0)),
    });
    const conductance = grid.field("conductance", { location: "faces", ghosts: 1 });
    return {
      potential,
      conduct: grid.bind(
        findConductance,
        { h, reach: grid.faceReach(held), conductance: conductance.components },
        grid.allNodes,
      ),
      pose: grid.bind(findRightSide, { h, vorticity: source, potential, rightSide }),
      guess: grid.assignment(solution, potential),
      accept: grid.assignment(potential, solution),
      poisson: solver.prepare({ solution, rightSide, conductance, singular: held.length === 0 }),
    };
  });
  const potentials = parts.map(({ potential }) => potential);
  const curl = grid.bind(findCurl, { h, potentials, velocity: velocity.components });
  const greatest = grid.bind(findGreatest, { parts: vorticity });
  let isPrepared = false;
  return {
    potentials,
    solve() {
      const { most, check } = greatest.run();
      if (!Number.isFinite(check)) {
        const place = vorticity.map((part) => grid.findNonFinite(part)).find(Boolean);
        throw new RunError({
          field: "vorticity",
          what: "the value is not finite",
          place,
          cure: "Check its formulas.",
        });
      }
      for (const part of vorticity) grid.fillGhosts(part);
      for (const { potential, conduct, pose, guess, accept, poisson } of parts) {
        if (!isPrepared) {
          conduct.run();
          poisson.update();
        }
        pose.run();
        guess(0);
        if (!poisson.solve({ absolute: TOLERANCE * most, relative: 1e-12, maxIterations: 100 }).converged) {
          const cure = "Use cells that are nearer to squares.";
          throw new RunError({
            field: "vorticity",
            what: "the solve for the velocity did not converge",
            cure,
          });
        }
        accept(0);
        grid.fillGhosts(potential);
      }
      isPrepared = true;
    },
    curl() {
      const { crossing } = curl.run();
      grid.fillGhosts(velocity);
      return crossing;
    },
  };
}
