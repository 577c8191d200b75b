import { decodeText, InputError } from "@isofront/kernel";
import { joinSimplices, nameBoundaries, type Connectivity } from "../connectivity.js";
import { groupsHolding } from "../lists.js";
import { MeshFile } from "./sections.js";

/** Triangles lie in one plane if their z differs by less than this share of their extent. */
const PLANE = 1e-9;

/** A function from a node's tag to its place in the file, or −1. Tags with wide gaps go through a map. */
function indexOfTags(tags: Float64Array): (tag: number) => number {
  const greatest = tags.reduce((most, tag) => Math.max(most, tag), 0);
  if (greatest > 16 * tags.length + 1e6) {
    const places = new Map(Array.from(tags, (tag, n) => [tag, n]));
    return (tag) => places.get(tag) ?? -1;
  }
  const places = new Int32Array(Math.floor(greatest) + 1).fill(-1);
  for (let n = 0; n < tags.length; n++) places[tags[n]] = n;
  return (tag) => places[tag] ?? -1;
}

/** Which cells repeat an earlier one, as version 2 does for each further physical group that a cell is in. */
function repeatsAmong(simplices: Int32Array, corners: number, nodeCount: number): Uint8Array {
  const count = simplices.length / corners;
  const firsts = new Int32Array(count).map((_, cell) => simplices[corners * cell]);
  const { starts, items } = groupsHolding(firsts, 1, nodeCount);
  const repeats = new Uint8Array(count);
  for (let at = 0; at < items.length; at++) {
    const cell = items[at];
    for (let before = starts[firsts[cell]]; before < at; before++) {
      let corner = 1;
      while (
        corner < corners &&
        simplices[corners * cell + corner] === simplices[corners * items[before] + corner]
      )
        corner++;
      if (corner === corners) repeats[cell] = 1;
    }
  }
  return repeats;
}

function flatten(points: Float64Array, simplices: Int32Array, labels: Float64Array): void {
  const extent = points.reduce((most, x, i) => Math.max(most, Math.abs(x - points[i % 3])), 0);
  const level = points[3 * simplices[0] + 2];
  const off = simplices.findIndex((node) => Math.abs(points[3 * node + 2] - level) > PLANE * extent);
  if (off >= 0) {
    throw new InputError(
      `element ${labels[Math.floor(off / 3)]} leaves the plane z = ${level}, and there are no tetrahedra. ` +
        "Draw a 2D domain in the xy plane; mesh a solid with gmsh -3, and put it in a Physical Volume",
    );
  }
  for (let z = 2; z < points.length; z += 3) points[z] = 0;
}

/**
 * Reads the triangles or tetrahedra of an MSH file of version 2.2 or 4.1, ASCII or binary. Physical groups of one
 * dimension less name the boundaries. Nodes that no cell uses are dropped.
 * @param scale - Multiplies every coordinate.
 * @throws InputError that names the node or element at fault.
 */
export function readGmsh(bytes: Uint8Array, scale = 1): Connectivity {
  const isUtf16 = bytes[0] >= 0xfe || bytes[0] === 0 || bytes[1] === 0;
  const file = new MeshFile(isUtf16 ? new TextEncoder().encode(decodeText(bytes)) : bytes);
  const dimension = file.elements[3].tags.length > 0 ? 3 : 2;
  const corners = dimension + 1;
  const [sides, cells] = file.elements.slice(dimension - 1);
  if (cells.tags.length === 0)
    throw new InputError(
      "it has no triangles or tetrahedra: it is cut short, or the domain is in no Physical Surface or Physical Volume",
    );

  const indexOf = indexOfTags(file.nodeTags.view());
  const numbers = new Int32Array(file.nodeTags.length).fill(-1);
  let simplices = new Int32Array(cells.nodes.length);
  let labels = cells.tags.view();
  for (let at = 0; at < simplices.length; at++) {
    const tag = cells.nodes.values[at];
    if ((simplices[at] = indexOf(tag)) < 0)
      throw new InputError(
        `element ${labels[Math.floor(at / corners)]} uses node ${tag}, which the file lacks`,
      );
    numbers[simplices[at]] = 0;
  }
  let nodeCount = 0;
  const places = file.points.values;
  for (let n = 0; n < numbers.length; n++) {
    if (numbers[n] < 0) continue;
    for (let a = 0; a < 3; a++) {
      if (!Number.isFinite((places[3 * nodeCount + a] = scale * places[3 * n + a])))
        throw new InputError(`node ${file.nodeTags.values[n]} has a coordinate that is not finite`);
    }
    numbers[n] = nodeCount++;
  }
  const points = places.slice(0, 3 * nodeCount);
  for (let at = 0; at < simplices.length; at++) simplices[at] = numbers[simplices[at]];
  const repeats = repeatsAmong(simplices, corners, nodeCount);
  if (repeats.includes(1)) {
    simplices = simplices.filter((_, at) => !repeats[Math.floor(at / corners)]);
    labels = labels.filter((_, cell) => !repeats[cell]);
  }
  if (dimension === 2) flatten(points, simplices, labels);

  const names = new Map<string, string>();
  sides.groups.view().forEach((group, side) => {
    const nodes = Int32Array.from(
      sides.nodes.values.subarray(dimension * side, dimension * (side + 1)),
      (tag) => numbers[indexOf(tag)] ?? -1,
    );
    const key = nodes.sort().join();
    if (group !== 0 && !names.has(key)) names.set(key, file.names[dimension - 1].get(group) ?? String(group));
  });
  return nameBoundaries(joinSimplices(dimension, points, simplices, labels.slice()), (nodes) =>
    names.get(nodes.toSorted().join()),
  );
}
