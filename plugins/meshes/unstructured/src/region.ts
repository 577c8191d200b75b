import { FacetTree, frontOf, measure, type ClosedSurface } from "@isofront/geometry";
import {
  formatPoint,
  InputError,
  type Field,
  type Measures,
  type Region,
  type Surface,
} from "@isofront/kernel";
import { fitCurvature } from "./curvature.js";
import { extrapolateToNodes } from "./gradients.js";
import { lazy } from "./lists.js";
import type { UnstructuredMesh } from "./mesh.js";
import { traceZero } from "./tracing.js";

/** The curvature is found within this many cell sizes of the front. */
const CURVATURE_BAND = 4;

/** A level set function, as values from which its zero is traced. */
export interface NodalFunction {
  /** The mesh itself, or one whose cells are equal parts of its cells, in their order. */
  readonly lattice: UnstructuredMesh;
  /** The values at the lattice's nodes, up to date. */
  nodal(): Float64Array;
  /** The values at its centroids, which cells other than simplices need. */
  readonly central?: Float64Array;
}

/** The function of a field at cells, carried to the nodes along its gradients. */
export function cellFunction(mesh: UnstructuredMesh, { values }: Field): NodalFunction {
  const [gradients, nodal] = [new Float64Array(3 * mesh.cellCount), new Float64Array(mesh.nodeCount)];
  return {
    lattice: mesh,
    central: values,
    nodal() {
      mesh.gradients().find(values, gradients);
      extrapolateToNodes(mesh, values, gradients, nodal);
      return nodal;
    },
  };
}

/** The region in which a function is negative. All that it offers is derived when first asked for after a change. */
export class TracedRegion implements Region {
  readonly name = "inside";
  private readonly fields: Record<"distance" | "fraction" | "curvature", Field>;
  /** Absent before the first change. */
  private current?: {
    closed(): ClosedSurface;
    surface(): Surface;
    measures(): Measures;
    distance(): Field;
    curvature(): Field;
  };
  private nodal: Float64Array = new Float64Array(0);

  constructor(
    private readonly mesh: UnstructuredMesh,
    private readonly source: NodalFunction,
  ) {
    const [distance, fraction, curvature] = ["distance", "fraction", "curvature"].map((name) =>
      mesh.field(name),
    );
    this.fields = { distance, fraction, curvature };
  }

  /** Call it whenever the function has changed. */
  changed(): void {
    const closed = lazy(() => this.trace());
    this.current = {
      closed,
      surface: lazy(() => frontOf(closed())),
      measures: lazy(() => measure(closed())),
      distance: lazy(() => this.findDistance()),
      curvature: lazy(() => this.findCurvature()),
    };
  }

  /** Call it once the function is set from the option `shape`. Refuses one that is not finite or has no front. */
  started(): void {
    this.changed();
    const { front, caps } = this.current!.closed();
    const bad = this.nodal.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0)
      throw new InputError(
        `it is not finite near ${formatPoint(this.source.lattice.placeOf("nodes", bad))}`,
        ["shape"],
      );
    if (front.length > 0) return;
    const why =
      caps.length > 0
        ? "all of it is inside. Check its sign"
        : "none of it is inside. Check its position, its size against a cell,";
    throw new InputError(`it has no surface in the domain: ${why} and its units`, ["shape"]);
  }

  distance(): Field {
    return this.current?.distance() ?? this.fields.distance;
  }

  fraction(): Field {
    this.current?.closed();
    return this.fields.fraction;
  }

  curvature(): Field {
    return this.current?.curvature() ?? this.fields.curvature;
  }

  surface(): Surface {
    return this.current!.surface();
  }

  measures(): Measures {
    return this.current!.measures();
  }

  /** Gives each of some values the size of its place's distance from the front, and keeps its sign. */
  measureFromFront(places: Float64Array, values: Float64Array): void {
    const surface = this.surface();
    const { min, max } = this.mesh.bounds;
    const tree = surface.facets.length > 0 ? new FacetTree(surface) : undefined;
    const far = Math.hypot(...max.map((high, axis) => high - min[axis]));
    for (let n = 0; n < values.length; n++)
      values[n] =
        (values[n] < 0 ? -1 : 1) *
        (tree?.distance(places[3 * n], places[3 * n + 1], places[3 * n + 2]) ?? far);
  }

  private trace(): ClosedSurface {
    const { lattice, central } = this.source;
    const parts = lattice.cellCount / this.mesh.cellCount;
    const fraction = this.fields.fraction.values.fill(0);
    this.nodal = this.source.nodal();
    const closed = traceZero(
      lattice,
      this.nodal,
      central,
      (cell, share) => (fraction[Math.floor(cell / parts)] += share),
    );
    for (let cell = 0; cell < fraction.length; cell++) fraction[cell] /= parts;
    return closed;
  }

  private findDistance(): Field {
    const { mesh } = this;
    const { lattice, central } = this.source;
    const { values } = this.fields.distance;
    this.fraction().values.forEach((share, cell) => {
      if (share === 0 || share === 1) values[cell] = 0.5 - share;
      else if (!mesh.simplices) values[cell] = central![cell];
      else
        values[cell] = lattice.sample(
          { ...this.fields.distance, location: "nodes", values: this.nodal },
          mesh.placeOf("cells", cell),
        );
    });
    this.measureFromFront(mesh.centroids, values);
    return this.fields.distance;
  }

  private findCurvature(): Field {
    const { mesh } = this;
    const distance = this.distance().values;
    mesh.volumes.forEach((volume, cell) => {
      const isNear = Math.abs(distance[cell]) < CURVATURE_BAND * volume ** (1 / mesh.dimension);
      this.fields.curvature.values[cell] = isNear ? fitCurvature(mesh, distance, cell) : 0;
    });
    return this.fields.curvature;
  }
}
