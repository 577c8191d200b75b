import type {
  LatticeTopology,
  MappedTopology,
  Patch,
  Point,
  Surface,
  UnstructuredTopology,
} from "@isofront/kernel";
import { deflateSync } from "node:zlib";
import { escapeMarkup } from "./common.js";

/** Values for a VTK file, with the components of each entry together. */
export interface VtkArray {
  readonly name: string;
  readonly components: number;
  readonly values: Float64Array | Int32Array;
}

/** The text of a file in pieces, which are made as they are written, so that no frame has to fit in one string. */
export type Pieces = Iterable<string>;

/** Arrays are compressed, and then encoded, so many bytes at a time. It is a multiple of 3, as base64 needs, and of 8. */
const BLOCK = 3 * 2 ** 18;

/** Inline compressed data in base64: the number of blocks and their sizes, and then the blocks. */
function* dataArray({ name, components, values }: VtkArray): Pieces {
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  const blocks = Array.from({ length: Math.ceil(bytes.length / BLOCK) }, (_, n) =>
    deflateSync(bytes.subarray(n * BLOCK, (n + 1) * BLOCK), { level: 1 }),
  );
  const sizes = [blocks.length, BLOCK, bytes.length % BLOCK, ...blocks.map(({ length }) => length)];
  const type = values instanceof Float64Array ? "Float64" : "Int32";
  yield `<DataArray type="${type}" Name="${escapeMarkup(name)}" NumberOfComponents="${components}" format="binary">`;
  yield Buffer.from(BigUint64Array.from(sizes, BigInt).buffer).toString("base64");
  const packed = Buffer.concat(blocks.splice(0));
  for (let at = 0; at < packed.length; at += BLOCK) yield packed.toString("base64", at, at + BLOCK);
  yield "</DataArray>\n";
}

function* section(tag: string, arrays: readonly VtkArray[]): Pieces {
  yield `<${tag}>\n`;
  for (const array of arrays) yield* dataArray(array);
  yield `</${tag}>\n`;
}

const pointSection = (values: Float64Array): Pieces =>
  section("Points", [{ name: "points", components: 3, values }]);

export function* document(type: string, attributes: string, ...body: (string | Pieces)[]): Pieces {
  const head = `<VTKFile type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">`;
  yield `<?xml version="1.0"?>\n${head}\n<${type}${attributes}>\n`;
  for (const part of body) yield* typeof part === "string" ? [part] : part;
  yield `</${type}>\n</VTKFile>\n`;
}

/** Interleaves up to three columns, with zeros for those that are missing. */
export function asTriples(
  count: number,
  entry: (index: number, axis: number) => number | undefined,
): Float64Array {
  const triples = new Float64Array(3 * count);
  for (let i = 0; i < triples.length; i++) triples[i] = entry(Math.floor(i / 3), i % 3) ?? 0;
  return triples;
}

/** A box of equal cells, counted from an origin. */
export interface Image extends Patch {
  readonly origin: Point;
  readonly spacing: readonly number[];
}

export function imageOf({ edges }: LatticeTopology): Image {
  return {
    origin: edges.map((line) => line[0]),
    spacing: edges.map((line) => (line.at(-1)! - line[0]) / (line.length - 1)),
    from: [],
    to: edges.map((line) => line.length - 1),
  };
}

/** An entry for each of VTK's three axes. */
export function perAxis(entry: (axis: number) => string | number): string {
  return [0, 1, 2].map(entry).join(" ");
}

export function extentOf({ from, to }: Patch): string {
  return perAxis((a) => `${from[a] ?? 0} ${to[a] ?? 0}`);
}

export function imageAttributes({ origin, spacing, ...cells }: Image): string {
  const placing = `Origin="${perAxis((a) => origin[a] ?? 0)}" Spacing="${perAxis((a) => spacing[a] ?? 1)}"`;
  return ` WholeExtent="${extentOf(cells)}" ${placing}`;
}

/** A `.vti` file of cell data. */
export function imageData(image: Image, arrays: readonly VtkArray[]): Pieces {
  return document(
    "ImageData",
    imageAttributes(image),
    `<Piece Extent="${extentOf(image)}">\n`,
    section("CellData", arrays),
    "</Piece>\n",
  );
}

/** A `.vts` file of cell data on stretched or bent rows of cells. */
export function structuredGrid({ cells, points }: MappedTopology, arrays: readonly VtkArray[]): Pieces {
  const extent = extentOf({ from: [], to: cells });
  return document(
    "StructuredGrid",
    ` WholeExtent="${extent}"`,
    `<Piece Extent="${extent}">\n`,
    pointSection(points),
    section("CellData", arrays),
    "</Piece>\n",
  );
}

/** VTK's numbers for the kinds of cell. */
const [TRIANGLE, POLYGON, TETRAHEDRON, POLYHEDRON] = [5, 7, 10, 42];

/** Per polyhedron: its number of faces, and for each the number of nodes and the nodes, facing outward. */
function faceStreams({ cellFaces, faceNodes, owners }: UnstructuredTopology, types: Int32Array): VtkArray[] {
  const stream = new Int32Array(types.length + 2 * (owners.length + faceNodes.items.length));
  let length = 0;
  const ends = types.map((type, cell) => {
    if (type !== POLYHEDRON) return -1;
    const faces = cellFaces.items.subarray(cellFaces.starts[cell], cellFaces.starts[cell + 1]);
    stream[length++] = faces.length;
    for (const face of faces) {
      const nodes = faceNodes.items.subarray(faceNodes.starts[face], faceNodes.starts[face + 1]);
      stream[length++] = nodes.length;
      stream.set(owners[face] === cell ? nodes : nodes.toReversed(), length);
      length += nodes.length;
    }
    return length;
  });
  return [
    { name: "faces", components: 1, values: stream.subarray(0, length) },
    { name: "faceoffsets", components: 1, values: ends },
  ];
}

/** A `.vtu` file of cell data on triangles, polygons, tetrahedra or polyhedra. */
export function unstructuredGrid(
  topology: UnstructuredTopology,
  dimension: number,
  arrays: readonly VtkArray[],
): Pieces {
  const { points, cellNodes } = topology;
  const offsets = cellNodes.starts.subarray(1);
  const [simplex, general] = dimension === 2 ? [TRIANGLE, POLYGON] : [TETRAHEDRON, POLYHEDRON];
  const types = offsets.map((end, cell) =>
    end - cellNodes.starts[cell] > dimension + 1 ? general : simplex,
  );
  const cells = [
    { name: "connectivity", components: 1, values: cellNodes.items },
    { name: "offsets", components: 1, values: offsets },
    { name: "types", components: 1, values: types },
    ...(types.includes(POLYHEDRON) ? faceStreams(topology, types) : []),
  ];
  return document(
    "UnstructuredGrid",
    "",
    `<Piece NumberOfPoints="${points.length / 3}" NumberOfCells="${types.length}">\n`,
    pointSection(points),
    section("Cells", cells),
    section("CellData", arrays),
    "</Piece>\n",
  );
}

/** A `.vtp` file of vertices, lines or triangles. */
export function polyData({ dimension, points, facets }: Surface): Pieces {
  const [pointCount, facetCount] = [points.length / dimension, facets.length / dimension];
  const kind = ["Verts", "Lines", "Polys"][dimension - 1];
  const coordinates = asTriples(pointCount, (point, axis) =>
    axis < dimension ? points[dimension * point + axis] : 0,
  );
  const offsets = Int32Array.from({ length: facetCount }, (_, facet) => dimension * (facet + 1));
  return document(
    "PolyData",
    "",
    `<Piece NumberOfPoints="${pointCount}" NumberOf${kind}="${facetCount}">\n`,
    pointSection(coordinates),
    section(kind, [
      { name: "connectivity", components: 1, values: facets },
      { name: "offsets", components: 1, values: offsets },
    ]),
    "</Piece>\n",
  );
}

/** A `.pvd` file, which lists a series of files with their times. */
export function collection(times: readonly number[], fileOf: (frame: number) => string): Pieces {
  const entries = times.map(
    (time, frame) => `<DataSet timestep="${time}" part="0" file="${escapeMarkup(fileOf(frame))}"/>\n`,
  );
  return document("Collection", "", entries.join(""));
}
