import { formatPoint } from "@isofront/kernel";
import type { UnstructuredMesh } from "./mesh.js";

/** How far beyond a face a cell is looked for, as a share of the depth of the face's own cell. */
const JUST_BEYOND = 1e-4;

/**
 * Describes where parts of a mesh touch or overlap without sharing faces. Nothing would cross such a seam, and an
 * overlap would count twice. Either shows as a boundary face that has a cell on its outer side.
 * @param isMeant - Whether the user has put a face on a boundary on purpose, as on a wall of no thickness.
 */
export function findSeam(
  mesh: UnstructuredMesh,
  isMeant: (face: number) => boolean = () => false,
): string | undefined {
  const { dimension, neighbours, owners, faceCentres, centroids } = mesh;
  const beyond = (face: number, share: number): number[] =>
    Array.from(
      faceCentres.subarray(3 * face, 3 * face + dimension),
      (x, a) => x + share * (x - centroids[3 * owners[face] + a]),
    );
  const faces = [...neighbours.keys()].filter(
    (face) => neighbours[face] < 0 && mesh.contains(beyond(face, JUST_BEYOND)) && !isMeant(face),
  );
  if (faces.length === 0) return undefined;
  const [first, last] = [faces[0], faces.at(-1)!].map((face) => formatPoint(beyond(face, 0)));
  return `parts of the mesh touch or overlap without being joined: a seam of ${faces.length} faces runs through ${first} and ${last}`;
}
