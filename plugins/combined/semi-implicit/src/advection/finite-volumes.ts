import { GridMotion, type Grid, type GridField } from "@isofront/grid";
import type { Field, Lists, Motion } from "@isofront/kernel";
import { output, placeOf, scalar, stencil, type Engine } from "@isofront/stencil";
import { groupsHolding, SampledMotion, type UnstructuredMesh } from "@isofront/unstructured";

/**
 * Any mesh, as cells and the faces between them. Beyond each boundary face lies a ghost, at the image of the cell's
 * centre in that of the face. Ghosts are numbered after the cells. Places and vectors have three coordinates.
 */
export interface FiniteVolumes {
  readonly cellCount: number;
  readonly ghostCount: number;
  readonly volumes: Float64Array;
  /** Two numbers for each face: the cell out of which its normal points, and the cell or ghost beyond. */
  readonly sides: Int32Array;
  /** Two vectors for each face: to its centre from that of each of its sides. */
  readonly arms: Float64Array;
  readonly cellFaces: Lists;
  /** Sets a vector for each cell. It is exact for linear values, and uses no ghost. */
  findGradients(values: Float64Array, gradients: Float64Array): void;
}

/** Finite volumes, with their ties to the mesh that they come from. */
export interface MeshedVolumes extends FiniteVolumes {
  /** Where each cell is in the `values` of the field. */
  readonly places: Int32Array;
  /** The centres of the cells, and then of the ghosts. */
  readonly centres: Float64Array;
  /** Prepares to find the volume per time that some motions carry through each face, along its normal. */
  bindFluxes(motions: readonly Motion[]): (time: number, fluxes: Float64Array) => void;
}

function facesOfCells(sides: Int32Array, cellCount: number): Lists {
  const cellsOnly = sides.map((side) => (side < cellCount ? side : -1));
  return groupsHolding(cellsOnly, 2, cellCount);
}

/** The cells of an unstructured mesh, with their values at the centroids. */
export function unstructuredVolumes(mesh: UnstructuredMesh, engine: Engine): MeshedVolumes {
  const { cellCount, faceCount, owners, neighbours, centroids, faceCentres, faceNormals, volumes } = mesh;
  const ghostCount = neighbours.filter((other) => other < 0).length;
  const [sides, arms] = [new Int32Array(2 * faceCount), new Float64Array(6 * faceCount)];
  const centres = new Float64Array(3 * (cellCount + ghostCount));
  centres.set(centroids);
  for (let face = 0, ghost = cellCount; face < faceCount; face++) {
    const [own, other] = [owners[face], neighbours[face] < 0 ? ghost++ : neighbours[face]];
    sides.set([own, other], 2 * face);
    for (let a = 0; a < 3; a++) {
      const middle = faceCentres[3 * face + a];
      if (other >= cellCount) centres[3 * other + a] = 2 * middle - centres[3 * own + a];
      arms[6 * face + a] = middle - centres[3 * own + a];
      arms[6 * face + 3 + a] = middle - centres[3 * other + a];
    }
  }
  return {
    cellCount,
    ghostCount,
    volumes,
    sides,
    arms,
    centres,
    cellFaces: mesh.cellFaces(),
    places: new Int32Array(cellCount).map((_, cell) => cell),
    findGradients: (values, gradients) => mesh.gradients().find(values, gradients),
    bindFluxes(motions) {
      const motion = new SampledMotion(mesh, motions, engine, { points: faceCentres, cells: owners });
      return (time, fluxes) => {
        motion.update(time);
        fluxes.fill(0);
        motion.velocity.forEach((along, a) => {
          for (let face = 0; face < faceCount; face++)
            fluxes[face] += along[face] * faceNormals[3 * face + a];
        });
      };
    },
  };
}

const weigh = stencil(
  "semiImplicit.weigh",
  { value: scalar, weight: scalar, size: scalar, weighed: output },
  ({ value, weight, size, weighed }) => weighed.set(value * weight * size),
);

/** The faces of a grid. The normal of one on a low boundary points against its axis, so that its cell comes first. */
function listFaces(
  grid: Grid,
  value: GridField,
  flux: GridField,
): Omit<MeshedVolumes, "volumes" | "cellFaces" | "findGradients" | "bindFluxes"> & {
  fluxPlaces: Int32Array;
  signs: Int8Array;
} {
  const { cellCount, cells, spacing, periodic, axes } = grid;
  const strides = axes.map((axis) => cells.slice(0, axis).reduce((count, n) => count * n, 1));
  const ghostCount = axes.reduce((count, a) => count + (periodic[a] ? 0 : (2 * cellCount) / cells[a]), 0);
  const faceCount = grid.dimension * cellCount + ghostCount / 2;
  const [sides, arms] = [new Int32Array(2 * faceCount), new Float64Array(6 * faceCount)];
  const [fluxPlaces, signs] = [new Int32Array(faceCount), new Int8Array(faceCount)];
  const [places, centres] = [new Int32Array(cellCount), new Float64Array(3 * (cellCount + ghostCount))];
  let [face, ghost] = [0, cellCount];
  for (let cell = 0; cell < cellCount; cell++) {
    const index = axes.map((a) => Math.floor(cell / strides[a]) % cells[a]);
    places[cell] = placeOf(value, index[0], index[1], index[2]);
    for (const a of axes) centres[3 * cell + a] = grid.coordinate(a, index[a]);
    const add = (a: number, sign: number, other: number): void => {
      if (other >= cellCount) {
        centres.copyWithin(3 * other, 3 * cell, 3 * cell + 3);
        centres[3 * other + a] += sign * spacing[a];
      }
      const part = flux.components[a];
      const low = part.values.byteOffset - flux.values.byteOffset;
      fluxPlaces[face] =
        low / Float64Array.BYTES_PER_ELEMENT +
        placeOf(part, index[0], index[1], index[2]) +
        (sign > 0 ? part.layout.strides[a] : 0);
      signs[face] = sign;
      arms[6 * face + a] = (sign * spacing[a]) / 2;
      arms[6 * face + 3 + a] = (-sign * spacing[a]) / 2;
      sides[2 * face] = cell;
      sides[2 * face++ + 1] = other;
    };
    for (const a of axes) {
      if (index[a] === 0 && !periodic[a]) add(a, -1, ghost++);
      if (index[a] < cells[a] - 1) add(a, 1, cell + strides[a]);
      else add(a, 1, periodic[a] ? cell - index[a] * strides[a] : ghost++);
    }
  }
  return { cellCount, ghostCount, sides, arms, places, centres, fluxPlaces, signs };
}

/** The cells of a grid, x fastest. */
export function gridVolumes(grid: Grid, value: Field): MeshedVolumes {
  const { cellCount, cellMeasure, spacing, weights } = grid;
  const flux = grid.field("flux", { location: "faces", ghosts: 0 });
  const { fluxPlaces, signs, ...listed } = listFaces(grid, grid.own(value), flux);
  const { sides, arms } = listed;
  const volume = grid.field("volume", { ghosts: 0 });
  grid.bind(weigh, { value: 1, weight: weights.cell, size: cellMeasure, weighed: volume }).run();
  const axisOf = Int8Array.from(signs, (_, face) => grid.axes.find((a) => arms[6 * face + a] !== 0)!);
  /** For each cell and axis, the number of its faces that have a cell beyond. */
  const differences = new Uint8Array(3 * cellCount);
  axisOf.forEach((axis, face) => {
    if (sides[2 * face + 1] >= cellCount) return;
    differences[3 * sides[2 * face] + axis]++;
    differences[3 * sides[2 * face + 1] + axis]++;
  });
  return {
    ...listed,
    volumes: grid.read(volume),
    cellFaces: facesOfCells(sides, cellCount),
    findGradients(values, gradients) {
      gradients.fill(0);
      for (let face = 0; face < axisOf.length; face++) {
        if (sides[2 * face + 1] >= cellCount) continue;
        const low = 3 * sides[2 * face] + axisOf[face];
        const high = 3 * sides[2 * face + 1] + axisOf[face];
        const slope = (values[sides[2 * face + 1]] - values[sides[2 * face]]) / spacing[axisOf[face]];
        gradients[low] += slope / differences[low];
        gradients[high] += slope / differences[high];
      }
    },
    bindFluxes(motions) {
      const motion = new GridMotion(grid, motions, "faces");
      const calls = flux.components.map((weighed, a) =>
        grid.bind(
          weigh,
          {
            value: motion.velocity?.[a] ?? 0,
            weight: weights.face[a],
            size: cellMeasure / spacing[a],
            weighed,
          },
          grid.boxesFor(weighed.staggered),
        ),
      );
      return (time, fluxes) => {
        motion.rates(time); // which also refuses a velocity that is not finite
        for (const call of calls) call.run();
        const { values } = flux;
        for (let face = 0; face < fluxes.length; face++)
          fluxes[face] = signs[face] * values[fluxPlaces[face]];
      };
    },
  };
}
