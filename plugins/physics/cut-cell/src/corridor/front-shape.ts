import { boundaryValue, extrapolate, mirror, type GridField, type Side } from "@isofront/grid";
import type { Motion } from "@isofront/kernel";
import { input, optional, output, scalar, stencil, sum, type Call, type Input } from "@isofront/stencil";

/** The fourth-order central difference, over one cell. */
export function centralChange(field: Input, axis: number): number {
  return (8 * (field.at(axis, 1) - field.at(axis, -1)) - (field.at(axis, 2) - field.at(axis, -2))) / 12;
}

const findCorners = stencil("cutCell.corners", { phi: input, corners: output }, ({ axes, phi, corners }) => {
  const between = (cell: Input, a: number): number => {
    if (a === axes.length) return cell.here;
    const at = (k: number): number => between(cell.shifted(a, k), a + 1);
    return (9 * (at(-1) + at(0)) - (at(-2) + at(1))) / 16;
  };
  corners.set(between(phi, 0));
});

/** A field at nodes, at each corner of a cell. */
export function atCorners(nodes: Input, axes: readonly number[]): number[] {
  return axes
    .reduce((found, a) => found.flatMap((corner) => [corner, corner.shifted(a, 1)]), [nodes])
    .map(({ here }) => here);
}

const countCut = stencil(
  "cutCell.count",
  { atCorners, corners: input, cut: sum },
  ({ atCorners, axes, corners, cut }) => {
    const values = atCorners(corners, axes);
    cut.add(Math.min(...values) < 0 && Math.max(...values) >= 0 ? 1 : 0);
  },
);

const findNormal = stencil(
  "cutCell.normal",
  { centralChange, h: [scalar], phi: input, normal: [output] },
  ({ centralChange, axes, h, phi, normal }) => {
    const slopes = axes.map((a) => centralChange(phi, a) / h[a]);
    const steepness = Math.hypot(...slopes);
    const scale = steepness > 0 ? 1 / steepness : 0;
    for (const a of axes) normal[a].set(scale * slopes[a]);
  },
);

const findCurvature = stencil(
  "cutCell.curvature",
  { centralChange, h: [scalar], radius: optional(scalar), normal: [input], curvature: output },
  ({ centralChange, axes, h, radius, normal, curvature }) =>
    curvature.set(
      axes.reduce(
        (total, a) => total + centralChange(normal[a], a) / h[a],
        radius === undefined ? 0 : normal[0].here / radius,
      ),
    ),
);

/**
 * What the cut needs of a level set function, all of fourth order: its values at the corners of the cells, and at their
 * centres n = ∇φ/|∇φ| and κ = ∇·n, by central differences applied twice.
 * Weakness: κ looks four cells to each side, so it is poor where another part of the front is that near.
 */
export class FrontShape {
  readonly corners: GridField;
  readonly normal: GridField;
  readonly curvature: GridField;
  /** No greater curvature can be told on these cells. */
  readonly sharpest: number;
  private readonly steps: readonly (readonly [Call, GridField])[];
  private readonly counting: Call<{ cut: number }>;

  constructor(
    readonly phi: GridField,
    { walls = [], contactAngles = {} }: Pick<Motion, "walls" | "contactAngles"> = {},
  ) {
    const grid = phi.mesh;
    this.sharpest = (1 + grid.revolutions) / Math.min(...grid.spacing);
    const mirrors = ({ name }: Side): boolean => walls.includes(name) && !(name in contactAngles);
    const corners = (this.corners = grid.field("corners", {
      location: "nodes",
      boundary: (side) => (mirrors(side) ? mirror : extrapolate),
    }));
    const normal = (this.normal = grid.field("normal", {
      components: 2,
      boundary({ name, axis, high }, component) {
        if (!walls.includes(name)) return extrapolate;
        const cosine = name in contactAngles ? Math.cos((contactAngles[name] * Math.PI) / 180) : 0;
        return component === axis ? boundaryValue(high ? -cosine : cosine) : mirror;
      },
    }));
    const curvature = (this.curvature = grid.field("curvature"));
    const common = { h: grid.spacing, normal: normal.components };
    this.steps = [
      [grid.bind(findCorners, { phi, corners }, grid.allNodes), corners],
      [grid.bind(findNormal, { ...common, phi }), normal],
      [grid.bind(findCurvature, { ...common, radius: grid.radius, curvature }), curvature],
    ];
    this.counting = grid.bind(countCut, { corners });
  }

  /** Follows a change of φ, whose ghosts must be filled. */
  update(): void {
    for (const [call, field] of this.steps) {
      call.run();
      field.mesh.fillGhosts(field);
    }
  }

  /** The number of cells with corners on both sides. */
  countCut(): number {
    return this.counting.run().cut;
  }
}
