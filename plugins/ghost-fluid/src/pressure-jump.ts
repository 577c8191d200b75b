import { GRID, type GridField } from "@isofront/grid";
import { component, kind, type Field, type Region } from "@isofront/kernel";
import { input, output, scalar, stencil } from "@isofront/stencil";
import { z } from "zod";

/** Two fluids with tension between them, and the fields through which a projection feels that. */
export interface TwoFluidProblem {
  readonly region: Region;
  readonly density: { readonly inside: number; readonly outside: number };
  readonly surfaceTension: number;
  /** To be set, on every face: 1/ρ. */
  readonly mobility: GridField;
  /** To be set, on every face: the force per volume, such that the acceleration is mobility · (tension − ∇p). */
  readonly tension: GridField;
  /** The guess for the next solve, which the method may correct for the move of the front. */
  readonly pressure: GridField;
}

/** A treatment of the density and the pressure jump at the front. */
export interface PressureJump {
  /** Allocates what the method needs. `update` follows each move of the front; `fields` are its state. */
  prepare(problem: TwoFluidProblem): { update(): void; readonly fields: readonly Field[] };
}

/** The kind of the `pressureJump` option. */
export const PRESSURE_JUMP = kind<PressureJump>(
  "pressure-jump",
  "How a projection treats the jumps at the front",
);

/**
 * The ghost fluid gradient (Liu, Fedkiw and Kang, 2000): across a cut pair of cells,
 * (1/ρ) ∂p/∂x = (p₊ − p₋ − J)/(ρ* h), with J = ±σκ at the crossing and ρ* the density along the pair.
 * A constant curvature is balanced exactly. Weakness: first order at the front where the gradient varies along the pair.
 */
const sharpJump = stencil(
  "ghostFluid.faces",
  {
    h: [scalar],
    inside: scalar,
    outside: scalar,
    sigma: scalar,
    phi: input,
    curvature: input,
    mobility: [output],
    tension: [output],
  },
  ({ axes, h, inside, outside, sigma, phi, curvature, mobility, tension }) => {
    for (const a of axes) {
      const [below, above] = [phi.at(a, -1), phi.here];
      mobility[a].set(above < 0 ? 1 / inside : 1 / outside);
      tension[a].set(0);
      if (below < 0 === above < 0) continue;
      const share = below / (below - above);
      const insideShare = above < 0 ? 1 - share : share;
      const jump = sigma * ((1 - share) * curvature.at(a, -1) + share * curvature.here);
      mobility[a].set(1 / (insideShare * inside + (1 - insideShare) * outside));
      tension[a].set((above < 0 ? jump : -jump) / h[a]);
    }
  },
);

/** A cell that the front has passed takes the pressure of its new side. */
const changeSides = stencil(
  "ghostFluid.changeSides",
  { sigma: scalar, phi: scalar, curvature: scalar, wasInside: output, pressure: output },
  ({ sigma, phi, curvature, wasInside, pressure }) => {
    const isInside = phi < 0 ? 1 : 0;
    pressure.set(pressure.here + (isInside - wasInside.here) * sigma * curvature);
    wasInside.set(isInside);
  },
);

/** The `ghost-fluid` pressure jump. */
export const ghostFluid = component({
  kind: PRESSURE_JUMP,
  type: "ghost-fluid",
  description: "Keeps the jumps in density and pressure sharp, at their place within the cell.",
  options: z.strictObject({}),
  needs: { grid: GRID },
  create: (_, { grid }) => ({
    prepare({ region, density, surfaceTension: sigma, mobility, tension, pressure }) {
      const front = {
        sigma,
        phi: grid.own(region.distance()),
        curvature: sigma > 0 ? grid.own(region.curvature()) : 0,
      };
      const wasInside = grid.field("wasInside");
      const faces = {
        h: grid.spacing,
        ...density,
        mobility: mobility.components,
        tension: tension.components,
      };
      const calls = [
        grid.bind(sharpJump, { ...front, ...faces }, grid.allNodes),
        grid.bind(changeSides, { ...front, wasInside, pressure }),
      ];
      return {
        fields: [wasInside],
        update() {
          region.distance();
          if (sigma > 0) region.curvature();
          for (const call of calls) call.run();
        },
      };
    },
  }),
});
