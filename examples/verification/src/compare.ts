/** What `npm run compare` runs: every representation on three problems. It rewrites the docs page and its pictures. */
import { FacetTree } from "@isofront/geometry";
import type { Surface } from "@isofront/kernel";
import fs from "node:fs";
import os from "node:os";
import { curveTile, sheet, surfaceTile, type Tile } from "./support/drawing.js";
import { REPRESENTATIONS } from "./support/representations.js";
import { withSimulation } from "./support/simulate.js";
import {
  DEFORMATION,
  overlap,
  percentChange,
  transportCase,
  vortex,
  zalesak,
  type TransportProblem,
} from "./support/transport.js";

const DOCS = new URL("../../../docs/", import.meta.url);
const PAGE = new URL("choosing-a-representation.md", DOCS);
/** The page's own text stands above this line. */
const MARK = "<!-- npm run compare rewrites what follows. -->";

interface Trial {
  readonly name: string;
  readonly title: string;
  readonly caption: string;
  readonly problem: TransportProblem;
  readonly cells: number;
  tiles(halfWay: Surface, atEnd: Surface): Tile[];
}

const TRIALS: readonly Trial[] = [
  {
    name: "zalesak",
    title: "Zalesak's disc: one turn on 100²",
    caption: "The front after the turn, over the exact shape.",
    problem: zalesak(),
    cells: 100,
    tiles: (_, atEnd) => [curveTile(atEnd, [0.5, 0.75, 0.36], zalesak().distance)],
  },
  {
    name: "vortex",
    title: "Single vortex: reversed at t = 4, on 128²",
    caption: "Above, at t = 4. Below, at t = 8, over the exact circle.",
    problem: vortex(8),
    cells: 128,
    tiles: (halfWay, atEnd) => [
      curveTile(halfWay, [0.5, 0.5, 0.95]),
      curveTile(atEnd, [0.5, 0.75, 0.48], vortex(8).distance),
    ],
  },
  {
    name: "deformation",
    title: "Deformation of a sphere: reversed at t = 1.5, on 64³",
    caption: "Above, at t = 1.5. Below, at t = 3, when it should be the sphere again.",
    problem: DEFORMATION,
    cells: 64,
    tiles: (halfWay, atEnd) => [surfaceTile(halfWay), surfaceTile(atEnd)],
  },
];

async function attempt(
  { problem, cells, tiles }: Trial,
  type: string,
): Promise<{ row: string; tiles: Tile[] }> {
  const description = transportCase(problem, cells, { type });
  const environment = { backend: "native" } as const;
  // One step first, so that compiling is not timed.
  await withSimulation(description, (simulation) => simulation.step(), environment);
  return withSimulation(
    description,
    (simulation) => {
      const [region] = simulation.interface!.regions;
      const { volume } = region.measures();
      let seconds = 0;
      const [halfWay, atEnd] = [problem.period / 2, problem.period].map((time) => {
        const started = performance.now();
        while (simulation.time < time) simulation.step();
        seconds += (performance.now() - started) / 1000;
        return region.surface();
      });
      const tree = new FacetTree(atEnd);
      const { shapeError } = overlap(
        simulation.mesh,
        ([x, y, z = 0]) => (tree.winding(x, y, z) === 0 ? 1 : -1),
        problem.distance,
        { everywhere: problem.dimension === 2 },
      );
      const figures = [shapeError, percentChange(volume, region.measures().volume), seconds].map((x) =>
        Number(x.toPrecision(2)),
      );
      return { row: `| \`${type}\` | ${figures.join(" | ")} |`, tiles: tiles(halfWay, atEnd) };
    },
    environment,
  );
}

async function section(trial: Trial): Promise<string> {
  console.log(trial.title);
  const results = [];
  for (const type of REPRESENTATIONS) {
    results.push(await attempt(trial, type));
    console.log(results.at(-1)!.row);
  }
  const picture = `pictures/${trial.name}.png`;
  const columns = results.map(({ tiles }) => tiles);
  fs.writeFileSync(
    new URL(picture, DOCS),
    sheet(columns[0].map((_, row) => columns.map((tiles) => tiles[row]))),
  );
  return [
    `### ${trial.title}\n`,
    `![${trial.title}](${picture})\n`,
    `${trial.caption} From left to right, in the order of the table.\n`,
    "| Representation | Shape error, % | Volume change, % | Seconds |\n| --- | --- | --- | --- |",
    ...results.map(({ row }) => row),
    "",
  ].join("\n");
}

const sections: string[] = [];
for (const trial of TRIALS) sections.push(await section(trial));
const machine = `Measured on ${os.cpus()[0]?.model}, Node ${process.versions.node}.\n`;
fs.writeFileSync(
  PAGE,
  [`${fs.readFileSync(PAGE, "utf8").split(MARK)[0]}${MARK}\n`, ...sections, machine].join("\n"),
);
