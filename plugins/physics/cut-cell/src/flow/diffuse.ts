import type { GridField } from "@isofront/grid";
import { smoothedShare } from "@isofront/incompressible";
import { RunError } from "@isofront/kernel";
import { fixed, input, maximum, output, scalar, stencil, type Call } from "@isofront/stencil";
import { centralChange, type FrontShape } from "../corridor/front-shape.js";
import type { Cells } from "./cells.js";
import { restSignature } from "./medium.js";
import type { Treatment } from "./treatment.js";

/** How the properties of the two fluids are smeared. */
export interface Smearing {
  /** δ, in cells. */
  readonly width: number;
  readonly mean: "arithmetic" | "harmonic";
}

const smear = stencil(
  "cutCell.smear",
  {
    smoothedShare,
    isHarmonic: fixed<boolean>(),
    width: scalar,
    phi: scalar,
    properties: [[scalar]],
    share: output,
    material: [output],
    farthest: maximum,
  },
  ({ smoothedShare, isHarmonic, width, phi, properties, share, material, farthest }) => {
    const inside = smoothedShare(phi, width);
    share.set(inside);
    farthest.add(Math.abs(phi));
    properties.forEach(([within, without], n) => {
      const crossed = inside * without + (1 - inside) * within;
      const harmonic = crossed > 0 ? (within * without) / crossed : inside > 0.5 ? within : without;
      material[n].set(isHarmonic ? harmonic : inside * within + (1 - inside) * without);
    });
  },
);

/** σκ∇H + ρg − ∇P₀, with H the share of the inside. Its differences are those of the pressure, which can so balance it. */
const findSurfaceForce = stencil(
  "cutCell.surfaceForce",
  {
    centralChange,
    h: [scalar],
    rest: restSignature,
    tension: scalar,
    curvature: scalar,
    share: input,
    density: input,
    force: [output],
  },
  ({ centralChange, axes, h, rest, tension, curvature, share, density, force }) => {
    const height = rest.heights.reduce((total, each) => total + each) - rest.level;
    for (const a of axes)
      force[a].set(
        ((tension * curvature - rest.jump) * centralChange(share, a) - height * centralChange(density, a)) /
          h[a],
      );
  },
);

/**
 * The diffuse baseline (Nourgaliev, Liou and Theofanous, 2008, appendix C): ρ and μ pass from one fluid's to the other's
 * within δ of the front, and tension is a force there. Weakness: under shear, growth rates depend on δ and on the mean.
 */
export class Diffuse implements Treatment {
  readonly isSmeared = true;
  readonly reach: number;
  readonly force: readonly GridField[];
  private readonly smearing: Call<{ farthest: number }>;
  private readonly pulling: Call;
  private readonly width: number;

  constructor(
    private readonly cells: Cells,
    { phi, curvature }: FrontShape,
    options: Smearing,
  ) {
    const { grid, medium, share, density, viscosity, stiffness } = cells;
    this.reach = Math.ceil(options.width) + 4;
    const width = (this.width = options.width * Math.max(...grid.spacing));
    const force = (this.force = grid.field("surface force", { components: 2 }).components);
    this.smearing = grid.bind(smear, {
      isHarmonic: options.mean === "harmonic",
      width,
      phi,
      share,
      properties: [medium.densities, medium.viscosities, medium.stiffness],
      material: [density, viscosity, stiffness],
    });
    const { tension } = medium;
    this.pulling = grid.bind(findSurfaceForce, {
      h: grid.spacing,
      rest: medium.rest(grid),
      tension,
      curvature,
      share,
      density,
      force,
    });
  }

  start(_velocity: unknown, _time: number, adjust: () => void): void {
    adjust();
  }

  fill(): void {
    if (this.smearing.run().farthest < this.width * (1 - 1e-9))
      throw new RunError({
        field: "distance",
        what: "it is nowhere as large as the width of the smearing",
        cure: `Give the level set a band of ${this.reach} cells, or smear over fewer.`,
      });
    this.cells.grid.fillGhosts(this.cells.material);
    this.pulling.run();
    this.cells.grid.fillGhosts(this.force[0]);
  }
}
