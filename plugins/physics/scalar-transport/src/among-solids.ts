/**
 * A scalar among solids, which are insulators. A cut cell holds V of a whole one, and its faces pass what the flow's do. What
 * advection brings a small cell beyond the range of its neighbours goes to those, so the total is kept at an ordinary step.
 * Weakness: beside a body that moves, the total is kept only to the order of the step.
 */
import { prepareLayeredExtension, UNKNOWN } from "@isofront/distance/internal";
import type { GridField, Solids, Workspace } from "@isofront/grid";
import { prepareRedistribution } from "@isofront/grid/internal";
import { input, output, scalar, stencil, type Variable } from "@isofront/stencil";

/** The range of what a cell and its neighbours would hold without advection. A small cell's last change says little about its next. */
const findRange = stencil(
  "scalarTransport.range",
  {
    ahead: scalar,
    openCells: input,
    openFaces: [input],
    value: input,
    slope: input,
    least: output,
    most: output,
  },
  ({ axes, ahead, openCells, openFaces, value, slope, least, most }) => {
    const resting = (a: number, k: number): number =>
      value.at(a, k) + (openCells.at(a, k) < 0.5 ? 0 : ahead * slope.at(a, k));
    const around = axes.flatMap((a) =>
      [-1, 1].map((k) => (openFaces[a].at(a, Math.max(k, 0)) > 0 ? resting(a, k) : resting(a, 0))),
    );
    least.set(Math.min(resting(0, 0), ...around));
    most.set(Math.max(resting(0, 0), ...around));
  },
);

const addContent = stencil(
  "scalarTransport.addContent",
  { perContent: scalar, content: scalar, rightSide: output },
  ({ perContent, content, rightSide }) => rightSide.set(rightSide.here + perContent * content),
);

const markClosed = stencil(
  "scalarTransport.markClosed",
  {
    unknown: scalar,
    openCells: scalar,
    distance: scalar,
    reach: scalar,
    solution: scalar,
    copies: [output],
    depth: output,
  },
  ({ unknown, openCells, distance, reach, solution, copies, depth }) => {
    for (const copy of copies) copy.set(openCells > 0 ? solution : unknown);
    depth.set(Math.max(reach - distance, 0));
  },
);

const takeContinued = stencil(
  "scalarTransport.takeContinued",
  { unknown: scalar, continued: scalar, solution: output },
  ({ unknown, continued, solution }) => {
    if (continued !== unknown) solution.set(continued);
  },
);

/** What solids add to a scalar's step. */
export interface AmongSolids {
  /** V times the value that advection leaves, and what turns that into a right side. The equation sets both. */
  readonly content: GridField;
  readonly perContent: GridField;
  /** Brings the content within bounds, and adds it to the right side. */
  redistribute(): void;
  /** Continues the solution into the solids: advection and probes read it there, and a body may uncover it. */
  continueInward(): void;
}

/** @param work - The step's own workspace. Only `rightSide`, `solution` and what came before them are kept. */
export function prepareAmongSolids(
  solids: Solids,
  work: Workspace,
  { value, slope, rightSide, solution }: Record<"value" | "slope" | "rightSide" | "solution", GridField>,
  ahead: Variable,
): AmongSolids {
  const grid = value.mesh;
  const { openCells, distance, near } = solids;
  const [before, after] = [work.branch(), work.branch()];
  const [content, perContent, least, most] = ["content", "perContent", "least", "most"].map((name) =>
    before.field(name, { ghosts: 1 }),
  );
  const range = grid.bind(findRange, {
    ahead,
    openCells,
    openFaces: solids.openFaces.components,
    value,
    slope,
    least,
    most,
  });
  const bound = prepareRedistribution(solids, { content, least, most, workspace: before });
  const add = grid.bind(addContent, { perContent, content, rightSide });

  const [values, spare, depth] = ["continued", "spare", "depth"].map((name) =>
    after.field(name, { ghosts: 2 }),
  );
  const mark = grid.bind(markClosed, {
    unknown: UNKNOWN,
    openCells,
    distance,
    reach: 2 * grid.coarsest,
    solution,
    copies: [values, spare],
    depth,
  });
  const extend = prepareLayeredExtension({ values, spare, phi: depth, layers: 4, boxes: near });
  const take = grid.bind(takeContinued, { unknown: UNKNOWN, continued: values, solution }, near);
  return {
    content,
    perContent,
    redistribute() {
      grid.fillGhosts(slope);
      range.run();
      for (const field of [least, most]) grid.fillGhosts(field);
      bound();
      add.run();
    },
    continueInward() {
      mark.run();
      grid.fillGhosts(depth);
      extend();
      take.run();
    },
  };
}
