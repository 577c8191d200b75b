import { contactFailure, type RiemannSolver } from "@isofront/gas-dynamics";
import { markedPlace, type Grid, type GridField } from "@isofront/grid";
import { InputError, RunError, type RunFailure } from "@isofront/kernel";
import { Constant, Variable } from "@isofront/stencil";
import type { CompressibleProblem, Coupled, Coupling } from "./coupling.js";
import { adoptReal } from "./extension.js";
import { flowOf, GhostLayers, gravityOf, type GhostFields } from "./ghost-layers.js";
import { predictFront } from "./prediction.js";
import { PROBES, probeWithin, type Probe } from "./probing.js";
import type { GhostFluidRule } from "./rules.js";

/** The choices that make a ghost fluid method. */
export interface GhostFluidChoices {
  readonly rule: GhostFluidRule;
  /** Without one, no Riemann problem is solved, and the front moves with the real fluid. */
  readonly predictor?: RiemannSolver;
  /** Where the states that the predictor is given come from. By default, the second cell on each side. */
  readonly inputs?: "extrapolated" | "cells" | "characteristics";
  /** The first layer of ghosts that copy the pressure and normal velocity of the other fluid. By default none do. */
  readonly copiesFrom?: number;
}

/** What a method adds to the prediction of one medium. */
export interface Revision {
  /** Where to keep p* as a fluid at rest has it in the cell, the medium's ρc over the other's, and whether the two stick. */
  readonly solution: Readonly<Record<"pressure" | "contrast" | "sticks", GridField>>;
  /** 1 in the ghosts that are not to be advanced. */
  readonly frozen: GridField;
  /** Prepares to change the first layer of ghosts before it is extended. */
  bind(first: GhostFields): () => void;
}

/** The stages of a ghost fluid method. A method that builds on one gives its own probe, and a revision for each medium. */
export function prepareGhostFluid(
  problem: CompressibleProblem,
  choices: GhostFluidChoices,
  variant?: { readonly choose: Probe; readonly revisions: readonly Revision[] },
): Coupled {
  const { grid, media, regions, band, surfaceTension } = problem;
  const { rule, predictor, inputs = "cells", copiesFrom } = choices;
  if (surfaceTension > 0 && (copiesFrom !== undefined || regions.length > 1)) {
    const reason =
      regions.length > 1 ? "is for two materials only" : "needs a coupling whose ghosts are all predicted";
    throw new InputError(`surface tension ${reason}`, ["surfaceTension"]);
  }
  const { dimension: d, spacing: h, innerFaces: inner, cells } = grid;
  const gravity = gravityOf(problem);
  const real = flowOf(grid.field("realState", { components: d + 2 }).components, d);
  const hasCovolume = media.some(({ material }) => material.laws(material.constants).nobleAbel);
  const probes = grid.field("probe", { components: d + 5 + Number(hasCovolume) });
  const [gamma, stiffness, viscosity, covolume] = probes.components.slice(d + 2);
  const probe = { ...flowOf(probes.components, d), gamma, stiffness, viscosity, covolume };
  const ghosts = new GhostLayers(problem);
  const curvature = surfaceTension > 0 ? grid.own(regions[0].curvature()) : new Constant(0);
  const updateCurvature = surfaceTension > 0 ? (): void => void regions[0].curvature() : undefined;
  const dt = new Variable();
  const choose = variant?.choose ?? PROBES[inputs];

  const calls = media.map((medium, n) => {
    const { material, viscosity, flow, distance } = medium;
    const revision = variant?.revisions[n];
    const common = { h, gravity, inner, cells, distance, material, flow, real, probe };
    const riemannProblem = {
      solve: predictor?.contact,
      rule,
      // The curvature is that of the first material, so it has the other sign for the second.
      surfaceTension: n === 0 ? surfaceTension : -surfaceTension,
      curvature,
      solution: revision?.solution,
    };
    return {
      probe: grid.bind(probeWithin, { ...common, viscosity, dt, choose }, band),
      predict: grid.bind(predictFront, { ...common, ...riemannProblem, ghost: ghosts.first }, band),
      revise: revision?.bind(ghosts.first),
      extend: ghosts.bind(medium, { real, copiesFrom, frozen: revision?.frozen }),
      adoptReal: grid.bind(adoptReal, common, band),
    };
  });

  let failure: RunFailure | undefined;
  function predict(step: number): void {
    dt.value = step;
    failure = undefined;
    updateCurvature?.();
    ghosts.begin();
    for (const each of calls) each.probe.run();
    grid.fillGhosts(probes, band);
    for (const each of calls) {
      const marks = each.predict.run();
      failure = (predictor && failureOf(predictor, grid, marks)) ?? failure;
      each.revise?.();
      each.extend();
    }
    ghosts.end();
  }

  return {
    motion: ghosts.motion,
    predict: () => predict(0),
    beforeMove(step) {
      if (inputs === "characteristics") predict(step.dt);
      if (failure) throw new RunError(failure);
      for (const each of calls) each.adoptReal.run();
    },
  };
}

/** Why a predictor had no answer, from the marks of the cells where it had none and where there is a vacuum. */
export function failureOf(
  predictor: RiemannSolver,
  grid: Grid,
  { unsolved, vacuum }: { unsolved: number; vacuum: number },
): RunFailure | undefined {
  if (!(unsolved > 0)) return undefined;
  return {
    ...contactFailure(predictor, vacuum > 0),
    place: markedPlace(grid, vacuum > 0 ? vacuum : unsolved),
  };
}

/** Refuses a Riemann solver that cannot predict the state at a front. */
export function checkPredictor(predictor: RiemannSolver | undefined): void {
  if (!predictor || predictor.contact) return;
  const accepted = "Choose two-shock, exact, linearised or natural";
  throw new InputError(`${predictor.name} gives a flux, but no state at the front. ${accepted}`, [
    "predictor",
  ]);
}

/**
 * A ghost fluid method: each material is advanced alone, over ghosts that make it feel the other. In 2D and 3D the
 * one-dimensional rule is applied along the normal in each cell beside the front, and its ghosts and the front's
 * velocity are carried outwards along the normal. Weakness: it is not conservative at the front, and it
 * drags on the curved surface of a liquid.
 */
export function ghostFluidMethod(choices: GhostFluidChoices): Coupling {
  checkPredictor(choices.predictor);
  return { prepare: (problem) => ({ ...prepareGhostFluid(problem, choices), failsAtCurvedLiquids: true }) };
}
