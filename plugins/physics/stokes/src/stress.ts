import type { GridField } from "@isofront/grid";
import { smoothedShare, staggeredStress } from "@isofront/incompressible";
import { fixed, helper, input, output, scalar, stencil, box, BoxList } from "@isofront/stencil";
import { rows, rowsOf, setRows, type ArmViscosity, type ViscousScheme } from "./equations.js";
import { LEAST_CONTRAST, RigidMotions } from "./inclusions.js";
import { FrontCorrection } from "./front-correction.js";
import { FrontRows } from "./front-rows.js";
import type { FlowVector, SolverVectors } from "./unknowns.js";

type Mixing = "stepped" | "harmonic" | "arithmetic";

/**
 * Each cell has the viscosity of its centre, and each edge the harmonic mean, which is exact for flat layers. Every face
 * that feels the weight or the tension of the stiffer fluid then also feels its viscosity. No face between two weak cells
 * does, even where φ is steeper than a distance: it would shut a pocket off.
 */
const steppedArm: ArmViscosity = (phi, [inside, outside, width], a, b) => {
  if (a === b) return phi.at(a, -1) < 0 ? inside : outside;
  const around = [phi.here, phi.at(a, -1), phi.shifted(a, -1).at(b, -1), phi.at(b, -1)];
  const [weak, stiff, side] = [
    Math.min(inside, outside),
    Math.max(inside, outside),
    inside < outside ? -1 : 1,
  ];
  const isWeak = around.map((level) => (level < 0 ? -side : side));
  const hasWeakFace = Math.max(...isWeak.map((own, n) => Math.min(own, isWeak[(n + 1) % 4]))) > 0;
  const linear = 0.5 + (side * around.reduce((total, level) => total + level)) / (8 * width);
  const share = Math.max(hasWeakFace ? 0.001 : 0, Math.min(linear, 1));
  return 1 / (share / weak + (1 - share) / stiff);
};

/** A mean by a step that is smoothed over ±width. With the harmonic one, some of the stiffer fluid flows like the weaker. */
function smearedArm(harmonic: boolean): ArmViscosity {
  return helper(
    { harmonic, smoothedShare },
    ({ harmonic, smoothedShare }): ArmViscosity =>
      (phi, [inside, outside, width], a, b) => {
        const level =
          a === b
            ? phi.at(a, -1)
            : (phi.here + phi.at(a, -1) + phi.at(b, -1) + phi.shifted(a, -1).at(b, -1)) / 4;
        const share = Math.max(0, Math.min(smoothedShare(level, width), 1));
        return harmonic
          ? 1 / (share / inside + (1 - share) / outside)
          : share * inside + (1 - share) * outside;
      },
  );
}

/** The edge between axes a and b is number a + b − 1. */
const mix = stencil(
  "stokes.viscosity",
  { arm: fixed<ArmViscosity>(), fluids: [scalar], phi: input, atCells: output, atEdges: [output] },
  ({ axes, arm, fluids, phi, atCells, atEdges }) => {
    atCells.set(arm(phi.shifted(0, 1), fluids, 0, 0));
    for (const b of axes) for (const a of axes.slice(0, b)) atEdges[a + b - 1].set(arm(phi, fluids, a, b));
  },
);

/**
 * ∇·(2μD) with one viscosity at each cell and edge. It conserves momentum and leaves rigid motions free of stress, at any contrast.
 * Weakness: it is of first order, and the pressure is wrong in the cells that the front cuts.
 */
const multiply = stencil(
  "stokes.stressProduct",
  { setRows, staggeredStress, rows, atCells: input, atEdges: [input] },
  ({ setRows, staggeredStress, rows, atCells, atEdges }) => {
    const stress = (a: number, b: number, side: number): number =>
      staggeredStress({ h: rows.metric.h, atCells, atEdges }, rows.velocity, a, b, side);
    setRows(rows, stress, atCells.here + atCells.at(0, -1));
  },
);

/** The same rows beside the front, for the preconditioner. */
class StressRows extends FrontRows {
  /** @param viscosities - At cells, and then at each kind of edge. */
  constructor(
    phi: GridField,
    scales: FlowVector,
    [inside, outside]: readonly number[],
    private readonly viscosities: readonly Float64Array[],
  ) {
    super(phi, scales, inside, outside);
  }

  protected addFlux(a: number, b: number, face: number, s: number, weight: number): void {
    const { strides, viscosities } = this;
    const upper = s > 0 ? face + strides[b] : face;
    const viscosity = a === b ? viscosities[0][upper - strides[a]] : viscosities[a + b][upper];
    this.addSlope(a, b, upper, weight * viscosity);
    this.addSlope(b, a, upper, weight * viscosity);
  }

  protected hoopViscosity(face: number): number {
    return this.viscosities[0][face] + this.viscosities[0][face - 1];
  }

  private addSlope(a: number, b: number, upper: number, weight: number): void {
    this.matrix.add(this.offsets[a] + upper, weight / this.h[b]);
    this.matrix.add(this.offsets[a] + upper - this.strides[b], -weight / this.h[b]);
  }
}

/** A scheme in terms of the stress. `fluids` holds the viscosities inside and outside, and the half-width of the smearing. */
export function stressScheme(
  phi: GridField,
  vectors: SolverVectors,
  fluids: readonly number[],
  mixing: Mixing,
): ViscousScheme {
  const grid = phi.mesh;
  const arm = mixing === "stepped" ? steppedArm : smearedArm(mixing === "harmonic");
  const atCells = grid.field("viscosity");
  const atEdges = grid.axes.flatMap((b) => grid.axes.slice(0, b).map(() => grid.field("edgeViscosity")));
  const withGhosts = new BoxList(grid.dimension, [
    box(
      grid.cells.map((n) => n + 1),
      grid.cells.map(() => -1),
    ),
  ]);
  const viscosities = grid.bind(mix, { arm, fluids, phi, atCells, atEdges }, withGhosts);
  const [inside, outside] = fluids;
  // The bodies are the cells on the stiffer side, and an arithmetic mean spreads the stiffness beyond those.
  const floats =
    mixing !== "arithmetic" && !grid.radius && Math.max(inside / outside, outside / inside) >= LEAST_CONTRAST;
  const bodies = floats ? new RigidMotions(phi, vectors, [inside, outside]) : undefined;
  const front =
    mixing === "stepped"
      ? new StressRows(
          phi,
          vectors.scales,
          fluids,
          [atCells, ...atEdges].map(({ values }) => values),
        )
      : undefined;
  const correction = front && new FrontCorrection(front, phi.values, vectors.residual, vectors.direction);
  return {
    arm,
    fluids,
    normalFactor: 2,
    viscosities: [atCells, ...atEdges],
    mix: () => void viscosities.run(),
    update() {
      viscosities.run();
      bodies?.update();
      front?.assemble();
      correction?.update();
    },
    correct() {
      bodies?.apply();
      correction?.apply();
    },
    bindProduct(x, result) {
      const call = grid.bind(
        multiply,
        { rows: rowsOf(vectors.scales, x, result), atCells, atEdges },
        grid.allNodes,
      );
      return () => void call.run();
    },
  };
}
