/** The tables of what touches what, which follow from the faces of a mesh. */
import { Growing } from "@isofront/geometry";
import type { Lists } from "@isofront/kernel";
import { equalLists, groupsHolding, listAt } from "./lists.js";
import type { UnstructuredMesh } from "./mesh.js";

export function findCellFaces({ faceCount, cellCount, owners, neighbours }: UnstructuredMesh): Lists {
  const pairs = new Int32Array(2 * faceCount);
  for (let face = 0; face < faceCount; face++) {
    pairs[2 * face] = owners[face];
    pairs[2 * face + 1] = neighbours[face];
  }
  return groupsHolding(pairs, 2, cellCount);
}

export function findBoundaryNodes({
  faceCount,
  nodeCount,
  neighbours,
  faceNodes,
}: UnstructuredMesh): Uint8Array {
  const marks = new Uint8Array(nodeCount);
  for (let face = 0; face < faceCount; face++)
    if (neighbours[face] < 0) for (const node of listAt(faceNodes, face)) marks[node] = 1;
  return marks;
}

export function findEdges({ faceCount, nodeCount, faceNodes }: UnstructuredMesh): Int32Array {
  const { starts, items } = faceNodes;
  const keys = new Float64Array(items.length);
  for (let face = 0; face < faceCount; face++) {
    for (let at = starts[face]; at < starts[face + 1]; at++) {
      const next = items[at + 1 < starts[face + 1] ? at + 1 : starts[face]];
      keys[at] = Math.min(items[at], next) * nodeCount + Math.max(items[at], next);
    }
  }
  const distinct = keys.sort().filter((key, n) => key !== keys[n - 1]);
  return new Int32Array(2 * distinct.length).map((_, at) =>
    at % 2 ? distinct[at >> 1] % nodeCount : distinct[at >> 1] / nodeCount,
  );
}

/** Visits the corners of a polygon anticlockwise. */
function walkPolygon(mesh: UnstructuredMesh, cell: number, visit: (node: number) => void): void {
  const faces = listAt(mesh.cellFaces(), cell);
  const nodes = mesh.faceNodes.items;
  const startOf = (face: number): number => nodes[2 * face + (mesh.owners[face] === cell ? 0 : 1)];
  const endOf = (face: number): number => nodes[2 * face + (mesh.owners[face] === cell ? 1 : 0)];
  for (let n = 0, node = startOf(faces[0]); n < faces.length; n++) {
    visit(node);
    node = endOf(faces.find((face) => startOf(face) === node)!);
  }
}

/** Visits the nodes of each face of a polyhedron. */
function walkPolyhedron(mesh: UnstructuredMesh, cell: number, visit: (node: number) => void): void {
  const { starts, items } = mesh.faceNodes;
  for (const face of listAt(mesh.cellFaces(), cell))
    for (let at = starts[face]; at < starts[face + 1]; at++) visit(items[at]);
}

export function findCellNodes(mesh: UnstructuredMesh): Lists {
  const { dimension, cellCount, simplices } = mesh;
  if (simplices) return equalLists(simplices, dimension + 1);
  const [starts, items] = [new Int32Array(cellCount + 1), new Growing(Int32Array)];
  const seenIn = new Int32Array(mesh.nodeCount).fill(-1);
  const walk = dimension === 3 ? walkPolyhedron : walkPolygon;
  for (let cell = 0; cell < cellCount; cell++) {
    walk(mesh, cell, (node) => {
      if (seenIn[node] !== cell) items.push(node);
      seenIn[node] = cell;
    });
    starts[cell + 1] = items.length;
  }
  const found = { starts, items: items.view().slice() };
  // Four nodes are read as a tetrahedron, which must be positive: its first face is then seen from within.
  for (let cell = 0; cell < cellCount && dimension === 3; cell++) {
    const own = listAt(found, cell);
    if (own.length === 4 && mesh.owners[listAt(mesh.cellFaces(), cell)[0]] === cell)
      own.subarray(0, 3).reverse();
  }
  return found;
}
