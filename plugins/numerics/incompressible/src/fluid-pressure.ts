/** The pressure as outputs show it. */
import {
  boundaryValue,
  extrapolate,
  ghostValue,
  type Grid,
  type GridField,
  type Solids,
} from "@isofront/grid";
import type { Field } from "@isofront/kernel";
import { input, output, scalar, stencil, sum, Variable, type Source } from "@isofront/stencil";
import type { StaggeredFlow } from "./observations.js";

/** How many cells the fluid's pressure is continued, through the cut ones and into the solids. */
const LAYERS = 4;

const lessMean = stencil(
  "flow.lessMean",
  { pressure: scalar, mean: scalar, shown: output },
  ({ pressure, mean, shown }) => shown.set(pressure - mean),
);

const sumOverFluid = stencil(
  "flow.meanPressure",
  { weight: scalar, open: scalar, pressure: scalar, total: sum, volume: sum },
  ({ weight, open, pressure, total, volume }) => {
    total.add(open > 0 ? weight * open * pressure : 0);
    volume.add(weight * open);
  },
);

const markWhole = stencil("flow.wholeCells", { open: scalar, known: output }, ({ open, known }) =>
  known.set(open === 1 ? 1 : 0),
);

/** A cell continues each line of two known cells that leads to it, by how steeply that comes towards the solid. */
const continueLines = stencil(
  "flow.continuePressure",
  { distance: input, from: { known: input, pressure: input }, to: { known: output, pressure: output } },
  ({ axes, distance, from: { known, pressure }, to }) => {
    let [total, weights] = [0, 0];
    for (const a of axes) {
      for (const k of [-1, 1]) {
        const weight =
          known.at(a, k) > 0 && known.at(a, 2 * k) > 0
            ? Math.max(distance.at(a, k) - distance.here, 0) ** 2
            : 0;
        total += weight > 0 ? weight * (2 * pressure.at(a, k) - pressure.at(a, 2 * k)) : 0;
        weights += weight;
      }
    }
    const isFound = known.here === 0 && weights > 0;
    to.pressure.set(isFound ? total / weights : pressure.here);
    to.known.set(isFound ? 1 : known.here);
  },
);

const clearSolids = stencil(
  "flow.clearSolids",
  { open: scalar, known: scalar, pressure: output },
  ({ open, known, pressure }) => {
    if (open === 0 && known === 0) pressure.set(0);
  },
);

/** The pressure of a cut cell does not converge, so it is replaced by that of the whole cells beside it. */
function prepareContinuation(shown: GridField, { distance, openCells: open }: Solids): () => void {
  const grid = shown.mesh;
  const work = grid.workspace();
  const sets = [shown, work.field("pressure")].map((pressure) => ({
    pressure,
    known: work.field("known", { boundary: () => ghostValue(0) }),
  }));
  const mark = grid.bind(markWhole, { open, known: sets[0].known });
  const calls = sets.map((from, n) => grid.bind(continueLines, { distance, from, to: sets[1 - n] }));
  const clear = grid.bind(clearSolids, { open, ...sets[0] });
  return () => {
    grid.claimWorkspace();
    mark.run();
    for (let layer = 0; layer < LAYERS; layer++) {
      for (const field of Object.values(sets[layer % 2])) grid.fillGhosts(field);
      calls[layer % 2].run();
    }
    clear.run();
  };
}

/** Prepares to find what outputs take from the pressure: its mean over the fluid, or 0 if an outflow fixes its level. */
export function prepareMeanPressure({ grid, boundaries, pressure, solids }: StaggeredFlow): () => number {
  if (boundaries.outflows.length > 0) return () => 0;
  if (!solids) return () => grid.integrate(pressure) / domainVolume(grid);
  const call = grid.bind(sumOverFluid, { weight: grid.weights.cell, open: solids.openCells, pressure });
  return () => {
    const { total, volume } = call.run();
    return total / volume;
  };
}

export function domainVolume({ axes, bounds: { min, max }, metric }: Grid): number {
  const ring = metric === "axisymmetric" ? Math.PI * (min[0] + max[0]) : 1;
  return axes.reduce((product, a) => product * (max[a] - min[a]), ring);
}

/** Without an outflow nothing fixes the level of the pressure, and it is shown with a mean of zero. */
export function preparePressure(flow: StaggeredFlow): () => Field {
  const { grid, boundaries, pressure, level, solids } = flow;
  const given = (name: string): Source | undefined =>
    boundaries.outflows.find(({ side }) => side.name === name)?.pressure?.source;
  const shown = grid.field("pressure", {
    boundary: ({ name }) => (given(name) === undefined ? extrapolate : boundaryValue(given(name)!)),
  });
  const own = new Variable();
  // Only the coarsest level spans the domain, and it is asked first.
  const [mean] = level?.gather(lessMean, own) ?? [own];
  const subtract = grid.bind(lessMean, { pressure, mean, shown });
  const findMean = prepareMeanPressure(flow);
  const continueInward = solids && prepareContinuation(shown, solids);
  return () => {
    if (mean === own) mean.value = findMean();
    subtract.run();
    continueInward?.();
    grid.fillGhosts(shown);
    return shown;
  };
}
