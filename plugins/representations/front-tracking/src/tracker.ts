import { ContourTracer } from "@isofront/geometry";
import type { GridField } from "@isofront/grid";
import type { Formula, SavedValues, Surface } from "@isofront/kernel";
import { clip } from "./clipping.js";
import { redistributeCurves } from "./curves.js";
import { Domain, spacingAround, type Spacing } from "./domain.js";
import { Front } from "./front.js";
import { LineView } from "./line-view.js";
import { findNormals } from "./local-shape.js";
import type { MotionTraits } from "./point-motion.js";
import { dropSpecks, redistributeSurface } from "./redistribute-surface.js";
import { smooth } from "./smoothing.js";
import { loadContour, projectOnTo, restoreCorners } from "./tracing.js";
import { untangleCurves } from "./untangle-curves.js";
import { hasOverlap, rebuildSurface } from "./untangle-surface.js";
import { FacetView, Lattice, type View } from "./view.js";

/** A surface is searched for tangles each time that it has moved this many cells. */
const CHECK_TRAVEL = 0.25;
/** Where a flow alone moves a surface, an overlap counts once it reaches this many cells past a cell's centre. */
const OVERLAP_DEPTH = 0.25;
/** A new surface is redistributed this many times over. */
const FIRST_PASSES = 3;

/** How a front is kept. Lengths are in cells. */
export interface Upkeep {
  readonly spacing: number;
  readonly band: number;
  readonly redistribute: "auto" | number;
}

/** Holds a front, and keeps it within the domain, untangled and evenly spaced. */
export class Tracker {
  readonly domain: Domain;
  readonly spacing: Spacing;
  readonly cellSize: number;
  front: Front;
  /** Grows whenever the front changes. It is 0 until there is one. */
  version = 0;
  /** The strength of the surface diffusion under a flow solver. */
  smoothing = 0;
  private readonly lattice: Lattice;
  private tracer?: ContourTracer;
  private seen?: View;
  /** The share of the box that was inside when the front was last searched for tangles. */
  private share = 0.5;
  private travel = 0;
  private steps = 0;

  /** @param phi - Scratch space while the front changes. */
  constructor(
    private readonly phi: GridField,
    private readonly upkeep: Upkeep,
  ) {
    const grid = phi.mesh;
    this.domain = new Domain(grid);
    this.front = new Front(this.domain);
    this.cellSize = Math.min(...grid.spacing);
    this.spacing = spacingAround(upkeep.spacing * this.cellSize, grid.dimension);
    this.lattice = new Lattice(phi, upkeep.band * Math.max(...grid.spacing));
  }

  get view(): View {
    return (this.seen ??= this.domain.dimension === 1 ? this.lineView() : this.facetView());
  }

  /** Says that the points have moved. */
  changed(): void {
    this.version++;
    this.seen = undefined;
  }

  /** Starts from the contour of `phi`, and moves its points on to the shape itself. */
  trace(shape: Formula, time: number): void {
    const { front } = this;
    loadContour(front, (this.tracer ??= new ContourTracer(this.phi.mesh)).trace(this.phi));
    for (let pass = 0; pass < FIRST_PASSES; pass++) {
      this.redistribute(true);
      findNormals(front);
      projectOnTo(front, shape, time, this.cellSize / 2);
      findNormals(front);
    }
    if (front.dimension === 2) {
      restoreCorners(front, shape, time, this.cellSize);
      findNormals(front);
      if (this.redistribute(false)) findNormals(front);
    }
    this.changed();
    this.share = this.view.closure.share;
  }

  /** Starts again from a surface, which may be tangled. */
  replace({ dimension, points, facets }: Surface): void {
    const { front } = this;
    front.load(new Float64Array((front.stride * points.length) / dimension), facets);
    front.setColumn(0, dimension, points);
    front.compact();
    front.findEnds();
    this.share = 0.5;
    this.settle(Infinity, { propagates: true, isGridFlow: false });
  }

  /** Takes over a front that lies within the domain, and is close to the present one. */
  adopt(front: Front): void {
    findNormals((this.front = front));
    this.untangle(true);
    if (this.redistribute(false)) findNormals(front);
    this.changed();
  }

  /**
   * Ends a step.
   * @param travel - The furthest that a point has moved.
   */
  settle(travel: number, { propagates, isGridFlow }: MotionTraits): void {
    const { front, domain, upkeep } = this;
    this.travel += travel;
    this.steps++;
    findNormals(front);
    if (isGridFlow) {
      const amount = this.smoothing * travel * this.cellSize ** 3;
      smooth(front, amount, this.spacing, this.phi.mesh.metric === "axisymmetric");
    }
    clip(front);
    if (domain.isPeriodic) for (let point = 0; point < front.count; point++) front.confine(point);
    if (domain.dimension < 3 || this.travel >= CHECK_TRAVEL * this.cellSize) this.untangle(propagates);
    if (this.redistribute(upkeep.redistribute !== "auto" && this.steps % upkeep.redistribute === 0))
      findNormals(front);
    this.changed();
    // Respacing can cut across a film. A flow needs the tree for its distances anyway.
    for (let pass = 0; isGridFlow && domain.dimension === 2 && pass < FIRST_PASSES; pass++)
      if ((this.view as FacetView).tree.crossings().length > 0) this.adopt(front);
      else break;
  }

  save(): SavedValues {
    const { points, facets } = this.front.surface;
    return {
      points,
      facets: Float64Array.from(facets),
      share: this.share,
      travel: this.travel,
      steps: this.steps,
    };
  }

  restore({ points, facets, share, travel, steps }: SavedValues): void {
    this.front.load(points as Float64Array, facets as Float64Array);
    [this.share, this.travel, this.steps] = [share, travel, steps] as number[];
    this.changed();
  }

  private lineView(): LineView {
    return new LineView(this.front, this.lattice, this.share);
  }

  private facetView(): FacetView {
    return new FacetView(this.front, this.lattice, this.share);
  }

  private redistribute(whole: boolean): boolean {
    const { front, spacing } = this;
    if (front.dimension === 2) return redistributeCurves(front, spacing, whole);
    return front.dimension === 3 && redistributeSurface(front, spacing);
  }

  private untangle(propagates: boolean): void {
    const { front, spacing } = this;
    this.travel = 0;
    if (front.dimension === 1) {
      const { closure, bounding } = this.lineView();
      this.share = closure.share;
      front.setFacets(bounding);
      return front.compact();
    }
    if (front.dimension === 3) dropSpecks(front, spacing);
    const view = this.facetView();
    this.share = view.closure.share;
    if (front.dimension === 2) {
      if (untangleCurves(front, view, spacing)) findNormals(front);
      return;
    }
    const isTangled =
      (propagates && view.tree.crossings().length > 0) ||
      hasOverlap(view, this.lattice, OVERLAP_DEPTH * this.cellSize);
    if (!isTangled) return;
    rebuildSurface(front, this.facetView(), this.phi, this.tracer!);
    for (let pass = 1; pass < FIRST_PASSES; pass++) this.redistribute(true);
    findNormals(front);
  }
}
