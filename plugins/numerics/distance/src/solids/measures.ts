import { ContourTracer, measure } from "@isofront/geometry";
import { extrapolate, type Grid, type GridField, type Solids } from "@isofront/grid";
import type { Measures, Surface } from "@isofront/kernel";
import { input, output, scalar, stencil, sum, type Call } from "@isofront/stencil";
import { shareOf } from "../cell-share.js";

const intersect = stencil(
  "solids.fluidPart",
  { shareOf, weight: scalar, open: scalar, phi: input, solidDistance: scalar, part: output, volume: sum },
  ({ shareOf, axes, weight, open, phi, solidDistance, part, volume }) => {
    part.set(Math.max(phi.here, -solidDistance));
    if (open > 0) volume.add(weight * open * shareOf(phi, axes, 0));
  },
);

/** The area of a surface. About an axis, that of its rings. */
function areaOf({ dimension, points, facets }: Surface, { revolutions }: Grid): number {
  let area = 0;
  for (let first = 0; first < facets.length; first += dimension) {
    const [p, q, r] = [0, 1, dimension - 1].map((corner) => dimension * facets[first + corner]);
    const edge = (to: number, a: number): number => points[to + (a % 3)] - points[p + (a % 3)];
    if (dimension === 2)
      area += Math.hypot(edge(q, 0), edge(q, 1)) * (revolutions > 0 ? Math.PI * (points[p] + points[q]) : 1);
    else
      area +=
        Math.hypot(...[0, 1, 2].map((a) => edge(q, a) * edge(r, a + 1) - edge(q, a + 1) * edge(r, a))) / 2;
  }
  return area;
}

/** The part of a region that lies outside the solids. Its contour cuts the corner at each contact line, so the volume is summed over the cells. */
export class FluidPart {
  private readonly part: GridField;
  private readonly call: Call<{ volume: number }>;
  private readonly tracer: ContourTracer;

  constructor(
    phi: GridField,
    private readonly solids: Solids,
  ) {
    const grid = phi.mesh;
    this.part = grid.field("fluidPart", { boundary: () => extrapolate });
    this.call = grid.bind(intersect, {
      weight: grid.weights.cell,
      open: solids.openCells,
      phi,
      solidDistance: solids.distance,
      part: this.part,
    });
    this.tracer = new ContourTracer(grid);
  }

  /** @param front - What `clip` gives. */
  measures(front: Surface): Measures {
    const grid = this.part.mesh;
    const volume = this.call.run().volume * grid.cellMeasure;
    grid.fillGhosts(this.part);
    const traced = measure(this.tracer.trace(this.part), grid);
    return traced.volume > 0 ? { ...traced, volume, surface: areaOf(front, grid) } : traced;
  }

  /** Cuts off what lies within the solids. */
  clip({ dimension, points, facets }: Surface): Surface {
    const { distance } = this.solids;
    const grid = distance.mesh;
    const count = points.length / dimension;
    const pointAt = (n: number): number[] => [...points.subarray(dimension * n, dimension * (n + 1))];
    const depths = Float64Array.from({ length: count }, (_, n) =>
      grid.split ? grid.split.sampleOwn(distance, pointAt(n)) : grid.sample(distance, pointAt(n)),
    );
    grid.communicator.reduce(depths);
    const [keptPoints, keptFacets]: number[][] = [[], []];
    const numbers = new Map<number, number>();
    /** The new number of a point in the fluid or, if `to` differs, of where the edge from it enters a solid. */
    const numberOf = (from: number, to: number): number => {
      const key = from * count + to;
      if (!numbers.has(key)) {
        numbers.set(key, keptPoints.length / dimension);
        const [start, end] = [from, to].map(pointAt);
        const share = from === to ? 0 : depths[from] / (depths[from] - depths[to]);
        keptPoints.push(...start.map((x, a) => x + share * (end[a] - x)));
      }
      return numbers.get(key)!;
    };
    for (let first = 0; first < facets.length; first += dimension) {
      const corners: number[] = [];
      for (let corner = 0; corner < dimension; corner++) {
        const [p, q] = [facets[first + corner], facets[first + ((corner + 1) % dimension)]];
        if (depths[p] > 0) corners.push(numberOf(p, p));
        if (depths[p] > 0 !== depths[q] > 0 && (dimension === 3 || corner === 0))
          corners.push(depths[p] > 0 ? numberOf(p, q) : numberOf(q, p));
      }
      keptFacets.push(...corners.slice(0, dimension));
      if (corners.length === 4) keptFacets.push(corners[0], corners[2], corners[3]);
    }
    return { dimension, points: Float64Array.from(keptPoints), facets: Int32Array.from(keptFacets) };
  }
}
