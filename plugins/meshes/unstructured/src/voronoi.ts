import { Growing } from "@isofront/geometry";
import { AXIS_NAMES } from "@isofront/kernel";
import { randomShifts, type BoxOptions } from "./boxes.js";
import { nameBoundaries, type Connectivity } from "./connectivity.js";
import { ConvexCell } from "./convex-cell.js";

/** The tag of the faces on a cylinder's wall, after those of the box's six sides. */
const WALL = -7;
/** As shares of the spacing: a corner this close to a plane is on it, and two corners this close are one node. */
const [ON_PLANE, SAME_NODE] = [1e-11, 1e-8];

/** The sites of a box, two to a brick, and the Voronoi cell of each. A 2D box is one layer of prisms. */
class Sites {
  readonly places: Float64Array;
  /** For each site the number of its cell, or −1 if it lies beyond the wall. */
  readonly numbers: Int32Array;
  readonly spacing: number;
  private readonly counts: number[];
  /** Each as a unit normal in the plane and an offset. */
  private readonly walls: number[][] = [];

  constructor(
    private readonly box: BoxOptions,
    cylinder: boolean,
  ) {
    const { min, max, cells, jitter } = box;
    const [nx, ny, nz] = (this.counts = [cells[0], cells[1], cells[2] ?? 1]);
    const spacings = cells.map((n, a) => (max[a] - min[a]) / n);
    this.spacing = Math.min(...spacings);
    const sides = cylinder ? 8 * Math.max(nx, ny, 4) : 0;
    for (let side = 0; side < sides; side++) {
      const angle = (2 * Math.PI * (side + 0.5)) / sides;
      const [x, y] = [Math.cos(angle) / (max[0] - min[0]), Math.sin(angle) / (max[1] - min[1])];
      const offset = (x * (min[0] + max[0]) + y * (min[1] + max[1]) + Math.cos(Math.PI / sides) - 1e-4) / 2;
      this.walls.push([x, y, offset].map((each) => each / Math.hypot(x, y)));
    }
    const shift = randomShifts(box.seed);
    const places = (this.places = new Float64Array(6 * nx * ny * nz));
    let count = 0;
    this.numbers = new Int32Array(2 * nx * ny * nz).map((_, site) => {
      const index = this.brickOf(site);
      spacings.forEach(
        (h, a) => (places[3 * site + a] = min[a] + h * (index[a] + 0.25 + (site % 2) / 2 + jitter * shift())),
      );
      return this.walls.every(([x, y, offset]) => x * places[3 * site] + y * places[3 * site + 1] < offset)
        ? count++
        : -1;
    });
  }

  /** With the site as the origin. A face's tag is the site across it, or that of a boundary. */
  cellOf(site: number): ConvexCell {
    const { places, numbers, spacing } = this;
    const [nx, ny, nz] = this.counts;
    const [px, py, pz] = places.subarray(3 * site, 3 * site + 3);
    const { min, max } = this.box;
    const low = [min[0] - px, min[1] - py, (min[2] ?? 0) - pz];
    const cell = new ConvexCell(
      low,
      [max[0] - px, max[1] - py, (max[2] ?? spacing) - pz],
      ON_PLANE * spacing,
    );
    const [ci, cj, ck] = this.brickOf(site);
    const squared = (other: number): number =>
      (places[3 * other] - px) ** 2 + (places[3 * other + 1] - py) ** 2 + (places[3 * other + 2] - pz) ** 2;
    // A site that is more than `shell` bricks away cannot cut a cell that reaches less than half as far.
    for (
      let shell = 1;
      shell === 1 || (4 * cell.reach > ((shell - 1) * spacing) ** 2 && shell < Math.max(nx, ny, nz));
      shell++
    ) {
      const others: number[] = [];
      for (let k = Math.max(0, ck - shell); k <= Math.min(nz - 1, ck + shell); k++) {
        for (let j = Math.max(0, cj - shell); j <= Math.min(ny - 1, cj + shell); j++) {
          for (let i = Math.max(0, ci - shell); i <= Math.min(nx - 1, ci + shell); i++) {
            if (shell > 1 && Math.max(Math.abs(i - ci), Math.abs(j - cj), Math.abs(k - ck)) < shell) continue;
            for (let other = 2 * (i + nx * (j + ny * k)), end = other + 2; other < end; other++)
              if (other !== site && numbers[other] >= 0 && squared(other) < 4 * cell.reach)
                others.push(other);
          }
        }
      }
      for (const other of others.sort((a, b) => squared(a) - squared(b))) {
        const gap = Math.sqrt(squared(other));
        cell.cut(
          (places[3 * other] - px) / gap,
          (places[3 * other + 1] - py) / gap,
          (places[3 * other + 2] - pz) / gap,
          gap / 2,
          other,
        );
      }
      if (shell === 1)
        for (const wall of this.walls)
          cell.cut(wall[0], wall[1], 0, wall[2] - wall[0] * px - wall[1] * py, WALL);
    }
    return cell;
  }

  private brickOf(site: number): number[] {
    const [brick, [nx, ny]] = [site >> 1, this.counts];
    return [brick % nx, Math.floor(brick / nx) % ny, Math.floor(brick / (nx * ny))];
  }
}

/** The edge in which an upright face of a prism stands on z = 0, with the prism on its left. */
function footOf(corners: number[]): number[] {
  const { length } = corners;
  const top = Math.max(...corners.filter((_, i) => i % 3 === 2));
  const isLow = (first: number): boolean => corners[(first % length) + 2] < top / 2;
  const first = corners.findIndex((_, i) => i % 3 === 0 && isLow(i) && isLow(i + 3));
  return [0, 3].flatMap((step) => [
    corners[(first + step) % length],
    corners[((first + step) % length) + 1],
    0,
  ]);
}

/**
 * The Voronoi cells of a jittered body-centred lattice, within a box or the cylinder along z that fits it. In 3D they
 * have about 14 faces.
 */
export function voronoiBox(box: BoxOptions, cylinder: boolean): Connectivity {
  const dimension = box.cells.length;
  const sites = new Sites(box, cylinder);
  const points = new Growing(Float64Array);
  const [starts, items, owners, neighbours, cellStarts, cellNodes] = [0, 1, 2, 3, 4, 5].map(
    () => new Growing(Int32Array),
  );
  const tolerance = SAME_NODE * sites.spacing;
  const search = (from: number, to: number, x: number, y: number, z: number): number => {
    const { values } = points;
    for (let at = from; at < to; at++) {
      const p = 3 * cellNodes.values[at];
      if (
        Math.abs(values[p] - x) < tolerance &&
        Math.abs(values[p + 1] - y) + Math.abs(values[p + 2] - z) < tolerance
      )
        return p / 3;
    }
    return -1;
  };
  starts.push(0);
  cellStarts.push(0);
  sites.numbers.forEach((cell, site) => {
    if (cell < 0) return;
    const [px, py, pz] = sites.places.subarray(3 * site, 3 * site + 3);
    const isKnown = (tag: number): boolean => tag >= 0 && tag < site;
    // The faces that earlier cells made come first, so that their nodes are taken over.
    for (const face of sites.cellOf(site).faces.sort((a, b) => +isKnown(b.tag) - +isKnown(a.tag))) {
      const { tag } = face;
      if (dimension === 2 && (tag === -5 || tag === -6)) continue;
      const corners = dimension === 2 ? footOf(face.corners) : face.corners;
      const other = tag < 0 ? tag : sites.numbers[tag];
      const loop: number[] = [];
      for (let i = 0; i < corners.length; i += 3) {
        const [x, y, z] = [corners[i] + px, corners[i + 1] + py, corners[i + 2] + pz];
        let node = search(cellStarts.values[cell], cellNodes.length, x, y, z);
        if (node < 0) {
          if (isKnown(tag)) node = search(cellStarts.values[other], cellStarts.values[other + 1], x, y, z);
          if (node < 0) {
            node = points.length / 3;
            for (const each of [x, y, z]) points.push(each);
          }
          cellNodes.push(node);
        }
        if (!loop.includes(node)) loop.push(node);
      }
      if (isKnown(tag) || loop.length < dimension) continue;
      for (const node of loop) items.push(node);
      starts.push(items.length);
      owners.push(cell);
      neighbours.push(other);
    }
    cellStarts.push(cellNodes.length);
  });
  const tags = neighbours.view();
  const cells = {
    dimension,
    points: points.view().slice(),
    cellCount: cellStarts.length - 1,
    faceNodes: { starts: starts.view().slice(), items: items.view().slice() },
    owners: owners.view().slice(),
    neighbours: tags.slice(),
    boundaries: [],
  };
  return nameBoundaries(cells, (_, face) =>
    tags[face] === WALL ? "wall" : AXIS_NAMES[(-1 - tags[face]) >> 1] + (tags[face] % 2 ? "min" : "max"),
  );
}
