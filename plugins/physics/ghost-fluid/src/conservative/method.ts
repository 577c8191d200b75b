import type { RiemannSolver } from "@isofront/gas-dynamics";
import type { GridField } from "@isofront/grid";
import { InputError, RunError, type Step } from "@isofront/kernel";
import { Constant, Variable } from "@isofront/stencil";
import type { CompressibleProblem, Coupled } from "../coupling.js";
import { failureOf } from "../ghost-fluid-method.js";
import { GhostLayers, gravityOf } from "../ghost-layers.js";
import { advanceCut, advanceWhole, exchangeAtFront } from "./balance.js";
import { fillContent, measureLead, seedGhosts, sumContent } from "./ghosts.js";
import {
  adoptSpread,
  collectContent,
  copyDistances,
  poolContent,
  returnContent,
  spreadMisfit,
  surveyCells,
} from "./merging.js";
import { prepareRescue } from "./stranded.js";
import { continueVelocity, findSlopes } from "./velocity-gradient.js";

/** The share by which the volume held in a cell away from the front may differ from the cell's, before it is spread. */
const TOLERATED_MISFIT = 0.02;

function check({ regions, media }: CompressibleProblem): void {
  if (regions.length > 1)
    throw new InputError("conservative is for two materials. Use front-flux", ["coupling"]);
  const viscous = media.findIndex(({ viscosity }) => viscosity > 0);
  if (viscous < 0) return;
  throw new InputError("the coupling conservative takes no viscosity. Leave it out, or use front-flux", [
    viscous === 0 ? "inside" : "outside",
    "viscosity",
  ]);
}

/**
 * The cut-cell method of Hu, Khoo, Adams and Huang (2006). Each material holds its part of each cell, fluxes pass through
 * the wetted parts of faces, and the front passes only force and work. Small parts are merged with their neighbours.
 *
 * Unlike the paper's, a material also holds its volume, which changes by just what the front sweeps as it does work.
 * Taken from the level set instead, an error of 0.01% of a cell would be 2.6 bar in water.
 * Weakness: pressure and density are constant in the merged cells, which is of first order.
 */
export function prepareConservative(problem: CompressibleProblem, predictor: RiemannSolver): Coupled {
  check(problem);
  const { grid, media, regions, band, surfaceTension } = problem;
  const { dimension: d, spacing: h, cells, axes, revolutions, innerFaces: inner } = grid;
  const field = (name: string): GridField => grid.field(name);
  const [lead, surplus, isCut, share, volume, perPull] = [
    "lead",
    "surplus",
    "isCut",
    "share",
    "volume",
    "perPull",
  ].map(field);
  const collected = grid.field("collected", { components: d + 3 });
  const moved = media.map(() => field("movedDistance"));
  const contents = media.map(({ name }) => grid.field(`${name}.content`, { components: d + 3 }));
  const centroid = grid.field("centroid", { components: d });
  const [slopes, gradients] = ["slopes", "gradient"].map((name) =>
    media.map(() => grid.field(name, { components: d * d })),
  );
  const frontPressures = media.map(() => field("frontPressure"));
  const ghosts = new GhostLayers(problem);
  const dt = new Variable();
  const weight = grid.weights.cell;
  const edge = revolutions > 0 ? grid.table(0, (i) => grid.coordinate(0, i, true) / h[0]) : new Constant(0);
  const common = {
    ...{ h, cells, inner, dt, weight, surfaceTension, lead, surplus, volume, perPull },
    solve: predictor.contact!,
    gravity: gravityOf(problem),
    areas: grid.weights.face,
    metric: { revolutions, edge, weight },
    curvature: surfaceTension > 0 ? grid.own(regions[0].curvature()) : new Constant(0),
    cut: { isCut, share, low: axes.map(() => field("wetted")), high: axes.map(() => field("wetted")) },
    centroid: centroid.components,
    collected: collected.components,
    spread: collected.components,
    // The more faces a cell has, the more volume it needs for a stable step.
    least: 0.25 * (d + 1),
  };
  const both = media.map((medium, n) => ({
    ...medium,
    content: contents[n].components,
    frontPressure: frontPressures[n],
    slopes: slopes[n].components,
    gradient: gradients[n].components,
  }));
  const [{ distance }] = media;
  const measure = grid.bind(
    measureLead,
    { ...common, distance, volumes: both.map(({ content }) => content[0]) },
    band,
  );
  const exchange = grid.bind(exchangeAtFront, { ...common, distance, media: both }, band);
  const follow = grid.bind(copyDistances, { region: grid.own(regions[0].distance()), distances: moved });
  const lost = new Float64Array(2);

  const parts = both.map((medium, n) => {
    const { material, flow, distance, content, frontPressure, gradient } = medium;
    const { fluxes, find, insistPossible } = problem.unsplitFluxes!(n);
    const before = { ...common, material, flow, distance, content, frontPressure, gradient, fluxes };
    const after = { ...before, distance: moved[n] };
    const seeding = { ...before, sign: 1 - 2 * n, media: [medium, both[1 - n]], ghost: ghosts.first };
    const seed = grid.bind(seedGhosts, seeding, band);
    const extend = ghosts.bind(medium, { real: flow });
    const differ = grid.bind(findSlopes, { distance, velocity: flow.velocity, slopes: medium.slopes }, band);
    const continuing = grid.bind(
      continueVelocity,
      { ...before, first: ghosts.first, velocity: flow.velocity },
      band,
    );
    const whole = grid.bind(advanceWhole, before, medium.cells);
    const cut = grid.bind(advanceCut, { ...before, isFirst: n === 0 }, band);
    const [look, collect, pool] = [
      grid.bind(surveyCells, after, band),
      grid.bind(collectContent, after, band),
      grid.bind(poolContent, after, band),
    ];
    const giveBack = grid.bind(returnContent, after, band);
    const spreading = [
      grid.bind(spreadMisfit, after, medium.cells),
      grid.bind(adoptSpread, after, medium.cells),
    ];
    const rescue = prepareRescue(grid, after, band);
    return {
      fill: grid.bind(fillContent, before),
      sum: grid.bind(sumContent, before),
      findSlopes(): void {
        differ.run();
        grid.fillGhosts(slopes[n], band);
      },
      makeGhosts(): void {
        seed.run();
        grid.fillGhosts(gradients[n], band);
        extend();
        continuing.run();
      },
      advance(step: Step): void {
        find(step);
        const { misfit, ...breakdown } = whole.run();
        insistPossible(breakdown);
        cut.run();

        look.run();
        for (const each of [volume, centroid, perPull, contents[n]]) grid.fillGhosts(each, band);
        collect.run();
        grid.fillGhosts(collected, band);
        pool.run();
        grid.fillGhosts(surplus, band);
        medium.fillGhosts(step.time + step.dt);
        lost[n] += rescue(giveBack.run().stranded);

        if (!(misfit > TOLERATED_MISFIT)) return;
        grid.fillGhosts(contents[n]);
        for (const call of spreading) call.run();
      },
    };
  });

  function predict(): void {
    if (surfaceTension > 0) regions[0].curvature();
    measure.run();
    grid.fillGhosts(lead, band);
    for (const each of parts) each.findSlopes();
    ghosts.begin();
    for (const each of parts) each.makeGhosts();
    ghosts.end();
  }

  return {
    motion: ghosts.motion,
    courant: Math.min(0.4, 0.8 / d),
    state: {
      fields: contents,
      save: () => ({ lostMasses: lost }),
      restore: ({ lostMasses }) => lost.set(lostMasses as Float64Array),
    },
    start(time) {
      for (const medium of media) medium.fillGhosts(time);
      predict();
      for (const { fill } of parts) fill.run();
    },
    predict,
    beforeMove(step) {
      dt.value = step.dt;
      const failure = failureOf(predictor, grid, exchange.run());
      if (failure) throw new RunError(failure);
    },
    advance(step) {
      regions[0].distance();
      follow.run();
      for (const each of moved) grid.fillGhosts(each);
      for (const each of parts) each.advance(step);
    },
    amounts: () =>
      parts.map(({ sum }) => {
        const { mass, energy } = sum.run();
        return { mass: grid.cellMeasure * mass, energy: grid.cellMeasure * energy };
      }),
    diagnostics: () => Object.fromEntries(media.map(({ name }, n) => [`${name}.lostMass`, lost[n]])),
  };
}
