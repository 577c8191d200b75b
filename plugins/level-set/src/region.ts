import { ContourTracer, frontOf, measure, planeFraction, type ClosedSurface } from "@isofront/geometry";
import { mirror, type Grid, type GridField } from "@isofront/grid";
import type { Measures, Region, Surface } from "@isofront/kernel";
import { input, optional, output, scalar, stencil, type Call, type Source } from "@isofront/stencil";
import { bending } from "./derivatives.js";

/** The curvature is given out to this many cells from the front, and is zero beyond. */
const CURVATURE_CELLS = 4;

const insideShare = stencil(
  "levelSet.fraction",
  { planeFraction, phi: input, fraction: output },
  ({ planeFraction, axes, phi, fraction }) =>
    fraction.set(
      planeFraction(
        phi.here,
        axes.map((a) => (phi.at(a, 1) - phi.at(a, -1)) / 2),
      ),
    ),
);

/**
 * The curvature of the front, from that of the level surface a distance d away: each principal curvature k becomes
 * k/(1 − dk). Second order. It is held to what the grid can show, a radius of one cell.
 */
const frontCurvature = stencil(
  "levelSet.curvature",
  { bending, h: [scalar], radius: optional(scalar), reach: scalar, phi: input, curvature: output },
  ({ bending, axes, h, radius, reach, phi, curvature }) => {
    curvature.set(0);
    const largestChange = Math.max(
      ...axes.flatMap((a) => [-1, 1].map((side) => Math.abs(phi.at(a, side) - phi.here))),
    );
    if (Math.abs(phi.here) > reach * largestChange) return;
    const { steepness, mean, gaussian } = bending(phi, axes, h, radius);
    const [d, sum, product] = [phi.here / steepness, mean / steepness, gaussian / steepness ** 2];
    const atFront = (sum - 2 * d * product) / Math.max(1 - d * sum + d * d * product, 0.25);
    const limit = (axes.length - (radius === undefined ? 1 : 0)) / Math.min(...h);
    curvature.set(Math.max(-limit, Math.min(atFront, limit)));
  },
);

/** The radius at each cell of an axisymmetric grid. */
export function radiusOf(grid: Grid): Source | undefined {
  return grid.metric === "axisymmetric" ? grid.weights.cell : undefined;
}

/**
 * The region where a field is negative, for any representation that can give a distance on a grid. Everything else
 * is derived from it when first asked for, and kept until `changed` is called.
 */
export class DistanceRegion implements Region {
  private version = 0;
  private readonly derived = new Map<string, { field: GridField; call: Call; version: number }>();
  private tracer?: ContourTracer;
  private traced?: ClosedSurface;
  private measured?: Measures;

  /** @param phi - With at least one layer of ghosts. */
  constructor(
    readonly name: string,
    private readonly phi: GridField,
  ) {}

  /** Says that the field has new values, with its ghosts filled. */
  changed(): void {
    this.version++;
    this.traced = this.measured = undefined;
  }

  distance(): GridField {
    return this.phi;
  }

  fraction(): GridField {
    const { phi } = this;
    return this.derive("fraction", (fraction) => phi.mesh.bind(insideShare, { phi, fraction }));
  }

  curvature(): GridField {
    const { phi } = this;
    const grid = phi.mesh;
    const args = { h: grid.spacing, radius: radiusOf(grid), reach: CURVATURE_CELLS, phi };
    return this.derive("curvature", (curvature) => grid.bind(frontCurvature, { ...args, curvature }));
  }

  surface(): Surface {
    return frontOf(this.contour());
  }

  measures(): Measures {
    return (this.measured ??= measure(this.contour(), {
      axisymmetric: this.phi.mesh.metric === "axisymmetric",
    }));
  }

  private contour(): ClosedSurface {
    this.tracer ??= new ContourTracer(this.phi.mesh);
    return (this.traced ??= this.tracer.trace(this.phi));
  }

  private derive(name: string, bind: (field: GridField) => Call): GridField {
    const grid = this.phi.mesh;
    let entry = this.derived.get(name);
    if (!entry) {
      const field = grid.field(name, { boundary: () => mirror });
      this.derived.set(name, (entry = { field, call: bind(field), version: 0 }));
    }
    if (entry.version !== this.version) {
      entry.call.run();
      grid.fillGhosts(entry.field);
      entry.version = this.version;
    }
    return entry.field;
  }
}
