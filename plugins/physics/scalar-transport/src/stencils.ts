import { blend, property } from "@isofront/incompressible";
import { upwindValues, type Reconstruction } from "@isofront/schemes";
import { fixed, input, maximum, minimum, optional, output, scalar, stencil, sum } from "@isofront/stencil";

/** The medium of a cell. */
const local = { capacities: property, fractions: [scalar] } as const;

/** A cut cell starts with what its parts hold. */
export const mixInitial = stencil(
  "scalarTransport.initial",
  { blend, local, initial: property, value: output },
  ({ blend, local: { capacities, fractions }, initial, value }) => {
    const held = {
      within: initial.within.map((each, n) => each * capacities.within[n]),
      outside: initial.outside * capacities.outside,
    };
    value.set(blend(held, fractions) / blend(capacities, fractions));
  },
);

/** Along a pair of cells that a front cuts, the two conductors are in series (Liu, Fedkiw and Kang, 2000). */
export const findConductance = stencil(
  "scalarTransport.conductance",
  {
    blend,
    h: [scalar],
    resistivities: property,
    distances: [input],
    open: [scalar],
    reach: [scalar],
    weights: [scalar],
    conductance: [output],
  },
  ({ blend, axes, h, resistivities, distances, open, reach, weights, conductance }) => {
    for (const a of axes) {
      const shares = distances.map((phi) => {
        const [below, above] = [phi.at(a, -1), phi.here];
        return (Math.max(-below, 0) + Math.max(-above, 0)) / (Math.abs(below) + Math.abs(above) + 1e-300);
      });
      conductance[a].set((open[a] * reach[a] * weights[a]) / (blend(resistivities, shares) * h[a] ** 2));
    }
  },
);

/**
 * C (∂T/∂t + u·∇T) = ∇·(k∇T) + s by BDF2, as an equation for the solver: ∂T/∂t = slope + (T − guess)/τ, and
 * the advection is that of the guess. It is in flux form wherever u has no divergence.
 */
export const assemble = stencil(
  "scalarTransport.equation",
  {
    blend,
    upwindValues,
    scheme: { reconstruct: fixed<Reconstruction>(), reach: fixed<number>() },
    metric: { h: [scalar], cell: scalar, face: [input] },
    local,
    sources: property,
    velocity: optional([input]),
    inner: [input],
    tau: scalar,
    guess: input,
    slope: scalar,
    equation: { diagonal: output, rightSide: output, solution: output },
    cut: optional({
      openCells: scalar,
      openFaces: [input],
      solidFlux: [input],
      content: output,
      perContent: output,
    }),
    scale: maximum,
  },
  ({
    blend,
    upwindValues,
    axes,
    scheme,
    metric: { h, cell, face },
    local,
    sources,
    velocity,
    inner,
    tau,
    guess,
    slope,
    equation,
    cut,
    scale,
  }) => {
    const across = (a: number, side: number): number => {
      if (velocity === undefined) return 0;
      const open = cut === undefined ? 1 : cut.openFaces[a].at(a, side);
      const ofSolid = cut === undefined ? 0 : cut.solidFlux[a].at(a, side);
      const flow = open > 0 ? face[a].at(a, side) * (velocity[a].at(a, side) - ofSolid) : 0;
      const above = guess.shifted(a, side);
      const onBoundary = (above.here + above.at(a, -1)) / 2;
      const entering = inner[a].at(a, side) === 0 && flow * (1 - 2 * side) > 0;
      return (
        flow *
        ((entering ? onBoundary : scheme.reconstruct(upwindValues(above, a, flow, scheme.reach), 0)) -
          guess.here)
      );
    };
    const advection = axes.reduce((total, a) => total + (across(a, 1) - across(a, 0)) / h[a], 0) / cell;
    const capacity = blend(local.capacities, local.fractions);
    const source = blend(sources, local.fractions);
    if (cut === undefined) {
      equation.diagonal.set((cell * capacity) / tau);
      equation.rightSide.set(cell * (capacity * (guess.here / tau - slope - advection) + source));
    } else {
      equation.diagonal.set((cell * cut.openCells * capacity) / tau);
      equation.rightSide.set(cell * cut.openCells * source);
      cut.content.set(cut.openCells * (guess.here - tau * slope) - tau * advection);
      cut.perContent.set(cut.openCells > 0 ? (cell * capacity) / tau : 0);
    }
    equation.solution.set(guess.here);
    scale.add((capacity * Math.abs(guess.here)) / tau);
  },
);

export const accept = stencil(
  "scalarTransport.accept",
  { dt: scalar, solution: scalar, value: output, slope: output },
  ({ dt, solution, value, slope }) => {
    slope.set((solution - value.here) / dt);
    value.set(solution);
  },
);

export const findWeight = stencil(
  "scalarTransport.buoyancy",
  { blend, expansions: property, distances: [scalar], reference: scalar, value: scalar, extraWeight: output },
  ({ blend, expansions, distances, reference, value, extraWeight }) =>
    extraWeight.set(
      blend(
        expansions,
        distances.map((phi) => (phi < 0 ? 1 : 0)),
      ) *
        (reference - value),
    ),
);

export const sumUp = stencil(
  "scalarTransport.diagnostics",
  { blend, local, weight: scalar, open: scalar, value: scalar, content: sum, least: minimum, most: maximum },
  ({ blend, local, weight, open, value, content, least, most }) => {
    if (open === 0) return;
    content.add(weight * open * blend(local.capacities, local.fractions) * value);
    least.add(value);
    most.add(value);
  },
);
