/** Makes the solid that a person sees in some triangles, which may overlap, repeat, face any way and leave gaps. */
import { InputError, type Surface } from "@isofront/kernel";
import { BoxTree } from "../box-tree.js";
import { DisjointSets } from "../disjoint-sets.js";
import { extentOf } from "../extent.js";
import { Growing } from "../growing.js";
import { findContacts, splitAlong, type Contacts } from "./contacts.js";
import { isShell, orient, sampleAt, samplesOf, type Sample } from "./orientation.js";
import { findPatches, unmatchedSides, type Patch, type Patches } from "./patches.js";
import { centreOf, moved, triangleAt, vectorAt, type Vector } from "./vectors.js";
import { keepFacets, weld } from "./welding.js";
import { closedWinding, FastWinding } from "./winding.js";

/** Corners this near, as a share of the largest coordinate, differ by the rounding of the file. */
const ROUNDING = 2e-6;
/** Far from the origin, no more than this share of a body's size is put down to rounding. */
const MOST_ROUNDING = 1e-4;
/**
 * On the boundary of a solid, the winding numbers of the two sides have a mean of 0.5. A patch with less than this
 * encloses too little, and is a sheet: a flat one has 0, and half a sphere 0.25.
 */
const LEAST_ENCLOSURE = 0.28;

/** How to read a surface. */
export interface SolidOptions {
  /** Whether a shell within another is hollow. */
  readonly cavities?: boolean;
  /** Whether patches that enclose nothing are kept, as the boundary of something that the caller knows. */
  readonly keepsSheets?: boolean;
}

/** The tolerance within which two corners of a file are the same. */
export function roundingOf(points: Float64Array): number {
  const { min, max } = extentOf(points, 3);
  const size = Math.max(...max.map((high, axis) => high - min[axis]));
  return Math.min(ROUNDING * Math.max(...[...min, ...max].map(Math.abs)), MOST_ROUNDING * size);
}

/** The places where the generalised winding number of a surface is above one half. */
export class Solid {
  /** The closed shells, facing out of the solid. */
  readonly closed: Surface;
  /** The edges of the rest that have no neighbour, two points to each. */
  readonly rim: Vector[] = [];
  /** A place on a cavity that its file did not mark as one. */
  readonly unmarkedCavity: Vector | undefined;
  /** The share of the area that encloses nothing and is left out, and a place on it. */
  readonly sheets: { share: number; place?: Vector } = { share: 0 };
  /** How far from a triangle a point must be for its side to be certain. */
  readonly offset: number;
  private readonly given: Surface;
  private readonly patches: Patches;
  private readonly tree: BoxTree;
  private readonly contacts: Contacts;
  private readonly closedSenses: Int8Array;
  private openSenses: Int8Array;
  private open: FastWinding | undefined;

  constructor(
    read: Surface,
    private readonly options: SolidOptions = {},
  ) {
    const tolerance = roundingOf(read.points);
    const offset = (this.offset = 2 * tolerance);
    const { points, edges } = weld(read.points, read.facets, tolerance);
    const given = (this.given = { dimension: 3, points, facets: edges.facets });
    if (edges.facets.length === 0) throw new InputError("it has no triangles");
    const { patches, patchOf, senses } = (this.patches = findPatches(points, edges));
    const tree = (this.tree = new BoxTree(given));
    this.contacts = findContacts(tree, edges.facets, patchOf, tolerance);
    this.unmarkedCavity = orient(tree, this.patches, this.contacts, {
      offset,
      cavities: options.cavities ?? true,
    });

    // Patches that are open one by one may still close each other.
    const hasRim = (facet: number): boolean => patches[patchOf[facet]].rim.length > 0;
    const open = patches.some(({ rim }) => rim.length > 0)
      ? unmatchedSides(edges, senses, (facet) => +hasRim(facet))
      : [];
    this.closedSenses = senses.map((sense, facet) => (open.length > 0 && hasRim(facet) ? 0 : sense));
    this.openSenses = senses.map((sense, facet) => sense - this.closedSenses[facet]);
    this.open = open.length > 0 ? new FastWinding(tree, this.openSenses) : undefined;
    if (this.open && !options.keepsSheets) this.dropSheets(this.open);
    for (const side of open)
      if (this.openSenses[(side / 3) | 0])
        this.rim.push(vectorAt(points, 3 * edges.from(side)), vectorAt(points, 3 * edges.to(side)));
    const outward = edges.facets.map((point, side) =>
      senses[(side / 3) | 0] < 0 ? edges.facets[side + 2 - 2 * (side % 3)] : point,
    );
    this.closed = { ...given, facets: keepFacets(outward, (facet) => this.closedSenses[facet] !== 0) };
  }

  /** The part of the winding number that comes from triangles which do not close. */
  openWinding(x: number, y: number, z: number): number {
    return this.open?.at(x, y, z) ?? 0;
  }

  winding(x: number, y: number, z: number): number {
    const whole = this.closed.facets.length > 0 ? closedWinding(this.tree, this.closedSenses, x, y, z) : 0;
    return whole + this.openWinding(x, y, z);
  }

  /** The parts of the triangles that have the solid on just one side. The rest is buried, and is no front. */
  exposed(): Surface {
    const { tree, offset, given } = this;
    const { cuts } = this.contacts;
    const { twins, senses } = this.patches;
    if (this.options.keepsSheets) return given;
    const isExposed = ({ centre, normal }: Sample): boolean =>
      this.winding(...moved(centre, normal, offset)) > 0.5 !==
      this.winding(...moved(centre, normal, -offset)) > 0.5;
    const counts = (facet: number): boolean => this.closedSenses[facet] !== 0 || this.openSenses[facet] !== 0;

    // Between the lines of contact, triangles that hang together are all exposed or all buried.
    const isCut = new Uint8Array(senses.length);
    for (const facet of cuts.keys()) isCut[facet] = 1;
    const stretches = new DisjointSets(senses.length);
    twins.forEach((twin, side) => {
      if (twin > side && !isCut[(side / 3) | 0] && !isCut[(twin / 3) | 0])
        stretches.join([(side / 3) | 0, (twin / 3) | 0], 2);
    });
    const members = new Map<number, number[]>();
    for (let facet = 0; facet < senses.length; facet++) {
      const root = stretches.rootOf(facet);
      if (!isCut[facet] && counts(facet) && !members.get(root)?.push(facet)) members.set(root, [facet]);
    }
    const isWhole = new Uint8Array(senses.length);
    for (const own of members.values()) {
      const vote = samplesOf(tree, senses, own).reduce(
        (sum, each) => sum + (isExposed(each) ? each.area : -each.area),
        0,
      );
      if (vote > 0) for (const facet of own) isWhole[facet] = 1;
    }

    const added = new Growing(Float64Array);
    for (const [facet, lines] of cuts) {
      if (!counts(facet)) continue;
      const sample = sampleAt(tree, senses, facet);
      const pieces = splitAlong(triangleAt(tree.corners, facet), lines, offset / 2);
      const kept = pieces.filter((piece) => isExposed({ ...sample, centre: centreOf(piece) }));
      if (kept.length === pieces.length) isWhole[facet] = 1;
      else
        for (const piece of kept)
          for (let n = 2; n < piece.length; n++)
            for (const x of [...piece[0], ...piece[n - 1], ...piece[n]]) added.push(x);
    }
    const whole = keepFacets(given.facets, (facet) => isWhole[facet] === 1);
    const points = new Float64Array(given.points.length + added.length);
    points.set(given.points);
    points.set(added.view(), given.points.length);
    const facets = new Int32Array(whole.length + added.length / 3);
    facets.set(whole);
    for (let n = 0; n < added.length / 3; n++) facets[whole.length + n] = given.points.length / 3 + n;
    return { dimension: 3, points, facets };
  }

  private dropSheets(open: FastWinding): void {
    const { tree, offset, sheets } = this;
    const { patches, patchOf, senses } = this.patches;
    const isSheet = (patch: Patch): boolean => {
      let enclosure = 0;
      for (const { centre, normal, area } of samplesOf(tree, senses, patch.facets, 64)) {
        const mean =
          (open.at(...moved(centre, normal, offset)) + open.at(...moved(centre, normal, -offset))) / 2;
        enclosure += area * (Math.abs(mean) - LEAST_ENCLOSURE);
      }
      return enclosure < 0;
    };
    const dropped = patches.map((patch) => patch.rim.length > 0 && !isShell(patch) && isSheet(patch));
    if (!dropped.includes(true)) return;
    const areaOf = (some: readonly Patch[]): number => some.reduce((sum, { area }) => sum + area, 0);
    sheets.share = areaOf(patches.filter((_, n) => dropped[n])) / areaOf(patches);
    sheets.place = sampleAt(tree, senses, patches[dropped.indexOf(true)].facets[0]).centre;
    this.openSenses = this.openSenses.map((sense, facet) => (dropped[patchOf[facet]] ? 0 : sense));
    this.open = this.openSenses.some(Boolean) ? new FastWinding(tree, this.openSenses) : undefined;
  }
}
