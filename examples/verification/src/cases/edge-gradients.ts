import { edgeGradients, edgeSlopes } from "@isofront/incompressible";
import type { Point } from "@isofront/kernel";
import { UNSTRUCTURED, valuesAt, type UnstructuredMesh } from "@isofront/unstructured";
import { atMost, type Check, type VerificationCase } from "../checks.js";
import { withSimulation } from "../support/simulate.js";

const potential = ([x, y]: Point): number => x * x + x * y - 2 * y * y + x;
const level = ([x, y]: Point): number => 0.63 - x - 0.4 * y;

/** The pressure is the density times a quadratic, so that (1/ρ)∇p is the same linear field on both sides. */
function onEdges(name: string, mesh: UnstructuredMesh): Check[] {
  const graph = { points: mesh.points, edges: mesh.edges() };
  const atNodes = (at: (point: Point) => number): Float64Array =>
    valuesAt(mesh, "nodes", { variesInTime: false, at }, 0);
  const field = {
    pressure: atNodes((point) => (level(point) < 0 ? 1000 : 1) * potential(point)),
    level: atNodes(level),
    density: { inside: 1000, outside: 1 },
    jump: (point: Point) => 999 * potential(point),
  };
  const exact = Array.from({ length: graph.edges.length / 2 }, (_, edge) => {
    const [p, q] = [0, 1].map((end) => mesh.placeOf("nodes", graph.edges[2 * edge + end]));
    const length = Math.hypot(...q.map((x, a) => x - p[a]));
    const [x, y, dx, dy] = [
      (p[0] + q[0]) / 2,
      (p[1] + q[1]) / 2,
      (q[0] - p[0]) / length,
      (q[1] - p[1]) / length,
    ];
    return {
      gradient: (2 * x + y + 1) * dx + (x - 4 * y) * dy,
      slope: 2 * dx * dx + 2 * dx * dy - 4 * dy * dy,
    };
  });
  const errorOf = (gradients: Float64Array): number =>
    gradients.reduce((most, g, edge) => Math.max(most, Math.abs(g - exact[edge].gradient)), 0);
  const plain = edgeGradients(graph, field);
  let lagged = plain;
  for (let iteration = 0; iteration < 10; iteration++)
    lagged = edgeGradients(graph, field, edgeSlopes(graph, lagged));
  return [
    atMost(
      `${name}: greatest error with the exact ∂G/∂s`,
      errorOf(
        edgeGradients(
          graph,
          field,
          Float64Array.from(exact, ({ slope }) => slope),
        ),
      ),
      1e-9,
    ),
    atMost(
      `${name}: that with the fitted one, over that of first order`,
      errorOf(lagged) / errorOf(plain),
      1 / 3,
    ),
  ];
}

function onMesh(type: string, cells: number[]): Promise<Check[]> {
  const mesh = { type, min: cells.map(() => 0), max: cells.map(() => 1), cells, jitter: 0.2 };
  return withSimulation({ mesh, time: { end: 0 } }, (simulation) =>
    onEdges(type, simulation.get(UNSTRUCTURED)),
  );
}

export default [
  {
    id: "gfm2-edges-unstructured",
    title:
      "The second-order ghost fluid gradient along the edges of jittered meshes (Moureau and Desjardins, 2008). Exact solution.",
    run: async () => [
      ...(await onMesh("triangles", [44, 44])),
      ...(await onMesh("tetrahedra", [12, 12, 12])),
    ],
  },
] satisfies VerificationCase[];
