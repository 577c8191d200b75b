import type { GridField } from "@isofront/grid";
import { input, scalar, stencil } from "@isofront/stencil";
import { rows, rowsOf, setRows, type ArmViscosity, type ViscousScheme } from "./equations.js";
import { FrontCorrection } from "./front-correction.js";
import { SharpRows } from "./sharp-rows.js";
import type { SolverVectors } from "./unknowns.js";

/** Within one fluid, ∇·(2μD) is μ∇²u. The rows beside the front are replaced afterwards. */
const multiply = stencil(
  "stokes.oneFluidProduct",
  { setRows, rows, fluids: [scalar], phi: input },
  ({ setRows, rows, fluids, phi }) => {
    const viscosity = (a: number): number => (phi.here + phi.at(a, -1) < 0 ? fluids[0] : fluids[1]);
    const stress = (a: number, b: number, side: number): number =>
      (viscosity(a) * (rows.velocity[a].at(b, side) - rows.velocity[a].at(b, side - 1))) / rows.metric.h[b];
    setRows(rows, stress, viscosity(0));
  },
);

/** Through the jump in pressure, a face feels the viscosity of the cells beside it, whichever side it lies on itself. */
const sharpArm: ArmViscosity = (phi, [inside, outside], a, b) => {
  if (a === b) return phi.at(a, -1) < 0 ? inside : outside;
  const [below, above] = [phi.shifted(b, -1), phi].map((cells) => cells.here + cells.at(a, -1));
  if (below < 0 === above < 0) return above < 0 ? inside : outside;
  const [within, beyond] = [-Math.min(below, above), Math.max(below, above)];
  return (within + beyond) / (within / inside + beyond / outside);
};

/** The sharp scheme, for the viscosities inside and outside. Without `phi` nothing jumps. */
export function sharpScheme(
  phi: GridField | undefined,
  { scales, residual, direction }: SolverVectors,
  fluids: readonly number[],
): ViscousScheme {
  const grid = scales.pressure.mesh;
  const front = phi && new SharpRows(phi, scales, fluids[0], fluids[1]);
  const correction = front && new FrontCorrection(front, phi.values, residual, direction);
  return {
    arm: sharpArm,
    fluids,
    normalFactor: 1,
    update() {
      front?.assemble();
      correction?.update();
    },
    correct: () => correction?.apply(),
    bindProduct(x, result) {
      const call = grid.bind(
        multiply,
        { rows: rowsOf(scales, x, result), fluids, phi: phi ?? 1 },
        grid.allNodes,
      );
      return () => {
        call.run();
        if (!front) return;
        const { matrix, places } = front;
        for (let row = 0; row < places.length; row++)
          result.values[places[row]] = matrix.times(row, x.values);
      };
    },
  };
}
