import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";

const encode = (content) => (typeof content === "string" ? new TextEncoder().encode(content) : content);

/** A level set in the unit box, with files given by their content. */
export async function started(shape, cells, files = {}, mesh = {}) {
  const description = {
    mesh: grid({ min: cells.map(() => 0), max: cells.map(() => 1), cells, ...mesh }),
    interface: levelSet({ shape }),
    time: { end: 0 },
  };
  const readFile = files && (async (name) => encode(files[name]));
  const warnings = [];
  const onWarning = ({ message }) => warnings.push(message);
  const simulation = await createSimulation(description, { backend: "wasm", readFile, onWarning });
  const result = {
    ...simulation.diagnostics(),
    warnings,
    values: simulation.mesh.read(simulation.field("distance")),
  };
  await simulation.dispose();
  return result;
}

export const centresOf = (cells) =>
  Array.from({ length: cells.reduce((p, q) => p * q) }, (_, n) =>
    cells.map(
      (size, a) => ((Math.floor(n / cells.slice(0, a).reduce((p, q) => p * q, 1)) % size) + 0.5) / size,
    ),
  );

export const largestError = (values, cells, exact) =>
  centresOf(cells).reduce((most, point, n) => Math.max(most, Math.abs(values[n] - exact(...point))), 0);

/** Outward triangles, each a list of three points. */
export function cuboid(min, max) {
  const corner = (bits) => [0, 1, 2].map((a) => ((bits >> a) & 1 ? max[a] : min[a]));
  return [0, 1, 2].flatMap((axis) => {
    const [u, v, w] = [1 << ((axis + 1) % 3), 1 << ((axis + 2) % 3), 1 << axis];
    const faces = [
      [0, v, u | v],
      [0, u | v, u],
      [w, w | u, w | u | v],
      [w, w | u | v, w | v],
    ];
    return faces.map((face) => face.map(corner));
  });
}

export const cube = (low, high) => cuboid([low, low, low], [high, high, high]);

/** Its seam and poles differ by rounding, as in files from simple exporters. */
export function globe(center, radius, n) {
  const at = (i, j) => {
    const [theta, phi] = [(Math.PI * i) / n, (Math.PI * j) / n];
    const unit = [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)];
    return unit.map((x, a) => center[a] + radius * x);
  };
  return Array.from({ length: 2 * n * n }, (_, k) => [k % n, Math.floor(k / n)]).flatMap(([i, j]) => [
    [at(i, j), at(i + 1, j), at(i + 1, j + 1)],
    [at(i, j), at(i + 1, j + 1), at(i, j + 1)],
  ]);
}

export function asciiStl(triangles) {
  const facet = (corners) =>
    ` facet normal 0 0 0\n  outer loop\n${corners.map((p) => `   vertex ${p.join(" ")}\n`).join("")}  endloop\n endfacet\n`;
  return `solid part\n${triangles.map(facet).join("")}endsolid part\n`;
}

export function binaryStl(triangles, header = "made by a test") {
  const bytes = new Uint8Array(84 + 50 * triangles.length);
  const view = new DataView(bytes.buffer);
  bytes.set(encode(header));
  view.setUint32(80, triangles.length, true);
  triangles.forEach((corners, t) =>
    corners.flat().forEach((x, n) => view.setFloat32(96 + 50 * t + 4 * n, x, true)),
  );
  return bytes;
}

/** As numpy.save writes it. */
export function npy(values, shape, { descr = "<f8", fortran = false } = {}) {
  const header = `{'descr': '${descr}', 'fortran_order': ${fortran ? "True" : "False"}, 'shape': (${shape.join(", ")},), }`;
  const start = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, "latin1");
  return Buffer.concat([start, new Uint8Array(values.buffer)]);
}
