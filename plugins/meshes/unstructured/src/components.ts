import { readBytes } from "@isofront/geometry";
import {
  component,
  contextual,
  ENVIRONMENT,
  InputError,
  WARNINGS,
  MESH,
  token,
  type Environment,
} from "@isofront/kernel";
import { z } from "zod";
import { simplexBox, type BoxOptions } from "./boxes.js";
import { findSeam } from "./seams.js";
import { readGmsh } from "./gmsh/read.js";
import { UnstructuredMesh } from "./mesh.js";
import { joinOwnCells } from "./own-cells.js";
import { voronoiBox } from "./voronoi.js";

/** Gives the mesh to components that work on unstructured meshes only. */
export const UNSTRUCTURED = token<UnstructuredMesh>("unstructured mesh", {
  hint: "It works on a mesh of type gmsh, triangles, tetrahedra, voronoi or own-cells.",
});

/** A mesh that also offers itself under `UNSTRUCTURED`. */
class ProvidedMesh extends UnstructuredMesh {
  readonly unstructured: UnstructuredMesh = this;
}

const MESH_COMPONENT = { kind: MESH, provides: { unstructured: UNSTRUCTURED } };
/** The memory that is assumed where the environment names none. */
const USUAL_MEMORY = 2 ** 33;

const corner = (least: number, most: number): z.ZodArray<z.ZodNumber> =>
  z.array(z.number()).min(least).max(most);

function boxOptions(
  least: number,
  most: number,
  jitter: number,
): z.ZodObject<
  {
    min: z.ZodArray<z.ZodNumber>;
    max: z.ZodArray<z.ZodNumber>;
    cells: z.ZodArray<z.ZodInt>;
    jitter: z.ZodDefault<z.ZodNumber>;
    seed: z.ZodDefault<z.ZodInt>;
  },
  z.core.$strict
> {
  return z.strictObject({
    min: corner(least, most).describe("The low corner."),
    max: corner(least, most).describe("The high corner."),
    cells: z.array(z.int().min(1)).describe("Into how many bricks the box is cut along each axis."),
    jitter: z
      .number()
      .min(0)
      .max(0.2)
      .default(jitter)
      .describe("How far points are moved at random along each axis, as a share of a brick."),
    seed: z.int().default(1).describe("Chooses the random moves."),
  });
}

function checked<T extends BoxOptions>(
  box: T,
  bytesPerBrick: number,
  { memory = USUAL_MEMORY }: Environment,
): T {
  for (const key of ["max", "cells"] as const) {
    if (box[key].length !== box.min.length)
      throw new InputError(
        `expected ${box.min.length} entries, one per axis of min; got ${box[key].length}`,
        [key],
      );
  }
  if (box.max.some((high, axis) => high <= box.min[axis]))
    throw new InputError("expected each entry to be greater than that of min", ["max"]);
  const bytes = box.cells.reduce((total, n) => total * n, bytesPerBrick);
  if (bytes > memory)
    throw new InputError(
      `the mesh alone needs about ${(bytes / 2 ** 30).toPrecision(3)} GiB. Use fewer cells`,
      ["cells"],
    );
  return box;
}

/** The `triangles` mesh. */
export const triangles = component({
  ...MESH_COMPONENT,
  type: "triangles",
  description: "A rectangle in which each brick is cut along its rising diagonal into two triangles.",
  options: boxOptions(2, 2, 0),
  needs: { environment: ENVIRONMENT },
  create: (box, { environment }) => new ProvidedMesh(simplexBox(checked(box, 500, environment))),
});

/** The `tetrahedra` mesh. */
export const tetrahedra = component({
  ...MESH_COMPONENT,
  type: "tetrahedra",
  description: "A box in which each brick is cut into six tetrahedra round its rising diagonal.",
  options: boxOptions(3, 3, 0),
  needs: { environment: ENVIRONMENT },
  create: (box, { environment }) => new ProvidedMesh(simplexBox(checked(box, 2000, environment))),
});

/** The `voronoi` mesh. */
export const voronoi = component({
  ...MESH_COMPONENT,
  type: "voronoi",
  description: "Polygons or polyhedra in a box: the Voronoi cells of two jittered sites per brick.",
  options: boxOptions(2, 3, 0.1).extend({
    cylinder: z
      .boolean()
      .default(false)
      .describe("Keeps only the cylinder along z that fits the box. Its side is the boundary wall."),
  }),
  needs: { environment: ENVIRONMENT },
  create: (box, { environment }) =>
    new ProvidedMesh(voronoiBox(checked(box, box.min.length === 2 ? 1000 : 4000, environment), box.cylinder)),
});

const FUSE =
  "In Gmsh, fuse the parts with BooleanFragments or Coherence, and mesh again. If it is meant as a wall, list its boundary under thinWalls";

/** The `gmsh` mesh. */
export const gmsh = component({
  ...MESH_COMPONENT,
  type: "gmsh",
  description:
    "Triangles or tetrahedra from a file of Gmsh: MSH 2.2 or 4.1, ASCII or binary. Physical groups name the boundaries.",
  options: z.strictObject({
    file: contextual(z.string().min(1), async (name, { environment }) => ({
      name,
      bytes: await readBytes(name, environment),
    })).describe("The .msh file."),
    scale: z
      .number()
      .positive()
      .default(1)
      .describe("Multiplies every coordinate, as from millimetres to metres."),
    thinWalls: z
      .array(z.string())
      .default([])
      .describe("Boundaries that are meant to have cells on both sides. Any other such seam is refused."),
  }),
  create({ file, scale, thinWalls }) {
    try {
      const mesh = new ProvidedMesh(readGmsh(file.bytes, scale));
      const isMeant = (face: number): boolean =>
        thinWalls.includes(mesh.boundaries[-1 - mesh.neighbours[face]]);
      const unknown = thinWalls.find((name) => !mesh.boundaries.includes(name));
      if (unknown)
        throw new InputError(
          `it has no boundary "${unknown}" for thinWalls. Accepted: ${mesh.boundaries.join(", ")}`,
        );
      const seam = findSeam(mesh, isMeant);
      if (seam) throw new InputError(`${seam}. ${FUSE}`);
      return mesh;
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${file.name}: ${error.message}`, ["file"]) : error;
    }
  },
});

const loop = z.array(z.int().min(0)).min(3);

/** The `own-cells` mesh. */
export const ownCells = component({
  ...MESH_COMPONENT,
  type: "own-cells",
  description:
    "Convex cells that the case or script lists itself. A face that is not plane is split into triangles.",
  options: z.strictObject({
    points: z.array(corner(2, 3)).min(3).describe("The nodes, numbered from 0."),
    cells: z
      .array(z.union([loop, z.array(loop).min(4)]))
      .min(1)
      .describe(
        "For each, the nodes of a polygon in order or of a tetrahedron, or the faces of a polyhedron. Either orientation.",
      ),
  }),
  needs: { warnings: WARNINGS },
  create({ points, cells }, { warnings }) {
    const mesh = new ProvidedMesh(joinOwnCells(points, cells));
    const what = findSeam(mesh);
    if (what)
      warnings.raise({
        id: "seam",
        what,
        cure: "Unless it is meant as a wall, let the cells on both sides share their nodes.",
      });
    return mesh;
  },
});
