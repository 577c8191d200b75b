import { DistanceRegion, type WettedFront } from "@isofront/distance";
import { frontOf, measure } from "@isofront/geometry";
import { isAcrossSeam } from "@isofront/geometry/internal";
import type { GridField } from "@isofront/grid";
import type { Field, Measures, Region, Surface } from "@isofront/kernel";
import type { Tracker } from "./tracker.js";
import type { View } from "./view.js";

/** The least and greatest coordinates of the front, and of the corners of the domain that are inside. */
function extents(view: View): Pick<Measures, "min" | "max"> {
  const { points, front, bounds, dimension } = view.closure;
  const corners = Array.from(
    { length: 2 ** dimension },
    (_, bits) => (inset: number) =>
      bounds.min.map((low, a) => {
        const margin = inset * (bounds.max[a] - low);
        return (bits >> a) & 1 ? bounds.max[a] - margin : low + margin;
      }),
  ).flatMap((corner) => (view.winding(corner(1e-9)) > 0 ? [corner(0)] : []));
  const [min, max] = [Math.min, Math.max].map((pick) =>
    bounds.min.map((_, a) => {
      const ofFront = front.reduce((x, point) => pick(x, points[3 * point + a]), points[3 * front[0] + a]);
      return pick(ofFront, ...corners.map((corner) => corner[a]));
    }),
  );
  return { min, max };
}

/**
 * The inside of a tracked front. Its surface and measures are the front's own. Its fields follow from the distance to
 * the front, so that surface tension answers only to what the grid, and so the flow, can see.
 */
export class FrontRegion implements Region {
  private readonly onGrid: DistanceRegion;
  private written = 0;
  private measured?: { version: number; measures: Measures };

  constructor(
    readonly name: string,
    private readonly tracker: Tracker,
    private readonly phi: GridField,
  ) {
    this.onGrid = new DistanceRegion(this.name, phi, {
      refresh() {
        tracker.view.writeDistance(phi);
        phi.mesh.fillGhosts(phi);
      },
    });
  }

  /** It sees the points as they are now. */
  get wetted(): WettedFront {
    return this.current().wetted;
  }

  /** Takes note that the points have moved. */
  follow(): void {
    this.current();
  }

  distance(): Field {
    return this.current().distance();
  }

  wholeDistance(): Field {
    return this.current().wholeDistance();
  }

  fraction(): Field {
    return this.current().fraction();
  }

  curvature(): Field {
    return this.current().curvature();
  }

  surface(): Surface {
    return frontOf(this.tracker.view.closure);
  }

  measures(): Measures {
    const { version } = this.tracker;
    if (this.measured?.version !== version) this.measured = { version, measures: this.measure() };
    return this.measured.measures;
  }

  private measure(): Measures {
    const { view, domain } = this.tracker;
    const { closure } = view;
    const measures = measure(closure, this.phi.mesh);
    if (!closure.hasEnds || measures.volume === 0 || (domain.dimension === 2 && !domain.isPeriodic))
      return measures;
    // Caps that are fans, or that lie in periodic sides, do not show what hangs together. The grid does.
    const onGrid = this.current().measures();
    const { centroid, min, max } = onGrid;
    const pieces = Math.max(1, onGrid.pieces);
    if (isAcrossSeam(onGrid, closure.bounds)) return { ...measures, pieces, centroid, min, max };
    return { ...measures, pieces, ...(domain.dimension === 3 && extents(view)) };
  }

  private current(): DistanceRegion {
    const { tracker, onGrid } = this;
    if (this.written !== tracker.version) onGrid.changed();
    this.written = tracker.version;
    return onGrid;
  }
}
