import { contactFailure, type FlowOf, type RiemannSolver } from "@isofront/gas-dynamics";
import { markedPlace, type GridField } from "@isofront/grid";
import { InputError, RunError, type RunFailure } from "@isofront/kernel";
import { Constant, Variable } from "@isofront/stencil";
import type { CompressibleProblem, Coupled, Coupling } from "./coupling.js";
import { adoptGhosts, adoptReal, clearGhosts, extendGhosts } from "./extension.js";
import { predictFront } from "./prediction.js";
import { PROBES, probeWithin } from "./probing.js";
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

function flowOf([density, pressure, ...rest]: readonly GridField[], dimension: number): FlowOf<GridField> {
  return { density, pressure, velocity: rest.slice(0, dimension) };
}

function prepare(problem: CompressibleProblem, choices: GhostFluidChoices): Coupled {
  const { grid, media, regions, band, layers, surfaceTension } = problem;
  const { rule, predictor, inputs = "cells", copiesFrom } = choices;
  if (surfaceTension > 0 && (copiesFrom !== undefined || regions.length > 1)) {
    const reason =
      regions.length > 1 ? "is for two materials only" : "needs a coupling whose ghosts are all predicted";
    throw new InputError(`surface tension ${reason}`, ["surfaceTension"]);
  }
  const { dimension: d, spacing: h, innerFaces: inner, cells } = grid;
  const gravity = problem.gravity.map((part) => part || new Constant(0));
  /** A field of a flow's density, pressure and velocity, and then some extra components. */
  const flowField = (name: string, extra: number): GridField =>
    grid.field(name, { components: d + 2 + extra });

  const real = flowOf(flowField("realState", 0).components, d);
  const probes = flowField("probe", 3);
  const [gamma, stiffness, viscosity] = probes.components.slice(d + 2);
  const probe = { ...flowOf(probes.components, d), gamma, stiffness, viscosity };
  const buffers = [flowField("ghosts", d + 1), flowField("ghosts", d + 1)];
  const ghosts = buffers.map(({ components }) => ({
    ...flowOf(components, d),
    frontVelocity: components.slice(d + 2, -1),
    layer: components[2 * d + 2],
  }));
  const velocity = grid.field("frontVelocity", { components: d, boundary: problem.velocityBoundary });
  const front = { frontVelocity: velocity.components, nearestDistance: grid.field("nearestFront") };
  const curvature = surfaceTension > 0 ? grid.own(regions[0].curvature()) : new Constant(0);
  const updateCurvature = surfaceTension > 0 ? (): void => void regions[0].curvature() : undefined;
  const dt = new Variable();
  const newLayer = new Variable();

  const clear = grid.bind(clearGhosts, {
    ...front,
    media: media.map(({ distance, flow }) => ({ distance, velocity: flow.velocity })),
    layers: ghosts.map(({ layer }) => layer),
  });
  const calls = media.map(({ material, viscosity, flow, distance, active }, n) => {
    const common = { h, gravity, inner, cells, distance, material, flow, real, probe };
    const riemannProblem = {
      solve: predictor?.contact,
      rule,
      // The curvature is that of the first material, so it has the other sign for the second.
      surfaceTension: n === 0 ? surfaceTension : -surfaceTension,
      curvature,
    };
    const adoption = {
      ghost: ghosts[(layers - 1) % 2],
      lastActive: layers - problem.scheme.reach,
      copiesFrom,
      setsFrontVelocity: copiesFrom !== 1,
      active,
    };
    return {
      probe: grid.bind(probeWithin, { ...common, viscosity, dt, choose: PROBES[inputs] }, band),
      predict: grid.bind(predictFront, { ...common, ...riemannProblem, ghost: ghosts[0] }, band),
      extend: [0, 1].map((k) =>
        grid.bind(extendGhosts, { ...common, newLayer, from: ghosts[k], to: ghosts[1 - k] }, band),
      ),
      adoptGhosts: grid.bind(adoptGhosts, { ...common, ...front, ...adoption }, band),
      adoptReal: grid.bind(adoptReal, common, band),
    };
  });

  let failure: RunFailure | undefined;
  function predict(step: number): void {
    dt.value = step;
    failure = undefined;
    updateCurvature?.();
    clear.run();
    for (const each of calls) each.probe.run();
    grid.fillGhosts(probes, band);
    for (const each of calls) {
      const { unsolved, vacuum } = each.predict.run();
      if (predictor && unsolved > 0)
        failure = {
          ...contactFailure(predictor, vacuum > 0),
          place: markedPlace(grid, vacuum > 0 ? vacuum : unsolved),
        };
      // The prediction gave the first layer of ghosts. Each sweep adds one, from one buffer into the other.
      for (let sweep = 0; sweep < layers - 1; sweep++) {
        newLayer.value = sweep + 2;
        grid.fillGhosts(buffers[sweep % 2], band);
        each.extend[sweep % 2].run();
      }
      each.adoptGhosts.run();
    }
    grid.fillGhosts(velocity);
  }

  return {
    motion: { velocity: velocity.components, walls: problem.walls },
    predict: () => predict(0),
    beforeMove(step) {
      if (inputs === "characteristics") predict(step.dt);
      if (failure) throw new RunError(failure);
      for (const each of calls) each.adoptReal.run();
    },
  };
}

/**
 * A ghost fluid method: each material is advanced alone, over ghosts that make it feel the other. In 2D and 3D the
 * one-dimensional rule is applied along the normal in each cell beside the front, and its ghosts and the front's
 * velocity are carried outwards along the normal. Weakness: it is not conservative at the front.
 */
export function ghostFluidMethod(choices: GhostFluidChoices): Coupling {
  const { predictor } = choices;
  if (predictor && !predictor.contact) {
    const accepted = "Choose two-shock, exact, linearised or natural";
    throw new InputError(`${predictor.name} gives a flux, but no state at the front. ${accepted}`, [
      "predictor",
    ]);
  }
  return { prepare: (problem) => prepare(problem, choices) };
}
