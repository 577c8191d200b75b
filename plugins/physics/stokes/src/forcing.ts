import type { GridField } from "@isofront/grid";
import type { BodyForce, Fluids } from "@isofront/incompressible";
import { RunError } from "@isofront/kernel";
import { input, output, scalar, stencil, type Seen, type Source } from "@isofront/stencil";
import { prepareDriftRemoval } from "./compatibility.js";
import type { Options } from "./options.js";
import type { Unknowns } from "./unknowns.js";

/**
 * The unknown pressure leaves out that of the weaker fluid at rest, which would take the digits that its flow needs.
 * `weight` is that fluid's ρg, along the axes that are not periodic.
 */
const atRest = { weight: [scalar], heights: [scalar] };

function restingPressure({ weight, heights }: Seen<typeof atRest>): number {
  return weight.reduce((pressure, part, a) => pressure + part * heights[a], 0);
}

/**
 * The force per volume on one component's faces. The density is weighted by the shares of the line between the two
 * pressures, and tension is the jump σκ of the pressure on that line. The pressure on an outflow acts half a cell away.
 */
const findForce = stencil(
  "stokes.force",
  {
    restingPressure,
    atRest: [atRest],
    h: [scalar],
    densities: [scalar],
    sigma: scalar,
    gravity: [scalar],
    phi: input,
    curvature: input,
    given: [[scalar]],
    extraWeights: [input],
    outflows: [[{ outward: scalar, pressure: scalar }]],
    forces: [output],
  },
  ({
    restingPressure,
    axes,
    atRest,
    h,
    densities,
    sigma,
    gravity,
    phi,
    curvature,
    given,
    extraWeights,
    outflows,
    forces,
  }) => {
    for (const a of axes) {
      const [below, above] = [phi.at(a, -1), phi.here];
      let [density, jump] = [above < 0 ? densities[0] : densities[1], 0];
      if (below < 0 !== above < 0) {
        const length = Math.abs(above - below);
        density = (Math.max(below, above) * densities[1] - Math.min(below, above) * densities[0]) / length;
        jump = (sigma * (below * curvature.here - above * curvature.at(a, -1))) / length;
      }
      for (const { outward, pressure } of outflows[a])
        jump += 2 * outward * (restingPressure(atRest[a]) - pressure);
      const heaviness = extraWeights.reduce((total, extra) => total + (extra.here + extra.at(a, -1)) / 2, 1);
      const weight = heaviness * density * gravity[a] - atRest[a].weight[a];
      forces[a].set(given.reduce((total, force) => total + force[a], weight + jump / h[a]));
    }
  },
);

const addRestingPressure = stencil(
  "stokes.wholePressure",
  { restingPressure, atRest, solved: scalar, whole: output },
  ({ restingPressure, atRest, solved, whole }) => whole.set(solved + restingPressure(atRest)),
);

/** Gravity, tension, the pressure on outflows, and the forces of the user and of other components. */
export class Forcing {
  /** Per volume, at faces. */
  readonly forces: GridField;
  private readonly steps: ((time: number) => unknown)[] = [];
  /** That of the weaker fluid, which `forces` leaves out. */
  readonly weight: readonly number[];

  constructor(
    private readonly unknowns: Unknowns,
    fluids: Fluids,
    phi: Source,
    { outside, inside = outside, surfaceTension: sigma, gravity: pull, force }: Options,
    bodyForces: readonly BodyForce[],
  ) {
    const { grid, space, boundaries } = unknowns;
    const gravity = pull ?? grid.axes.map(() => 0);
    const { density } = inside.viscosity < outside.viscosity ? inside : outside;
    this.weight = gravity.map((g, a) => (grid.periodic[a] ? 0 : density * g));
    this.forces = grid.field("force", { location: "faces" });
    const given = bodyForces.flatMap((push) => (push.force ? [push.force.components] : []));
    if (force) {
      const { components } = grid.field("givenForce", { location: "faces" });
      given.push(components);
      this.steps.push(...components.map((part, a) => grid.assignment(part, force[a])));
    }
    const outflows = grid.axes.map((a) =>
      boundaries.outflows
        .filter(({ side }) => side.axis === a)
        .map(({ side: { high }, pressure }) => ({
          outward: grid.table(a, (i) => (high ? Number(i === grid.cells[a]) : i === 0 ? -1 : 0)),
          pressure: pressure!.source,
        })),
    );
    const call = space.bind(findForce, {
      h: grid.spacing,
      sigma,
      gravity,
      phi,
      given,
      outflows,
      atRest: grid.axes.map((a) => this.atRest(a)),
      densities: [inside.density, outside.density],
      curvature: fluids.curvatures()[0] ?? 0,
      extraWeights: bodyForces.flatMap(({ extraWeight }) => extraWeight ?? []),
      forces: this.forces.components,
    });
    this.steps.push(
      () => fluids.curvatures(),
      () => call.run(),
      () => this.checkFinite(),
      prepareDriftRemoval(unknowns, this.forces),
    );
  }

  update(time: number): void {
    for (const step of this.steps) step(time);
  }

  /** Prepares to set `whole` to the pressure, from the part of it that was solved for. */
  bindWholePressure(solved: GridField, whole: GridField): () => void {
    const call = this.unknowns.grid.bind(addRestingPressure, { atRest: this.atRest(), solved, whole });
    return () => void call.run();
  }

  /** At cells, or at the faces across an axis. Heights count from the middle of the domain. */
  private atRest(across?: number): { weight: readonly number[]; heights: Source[] } {
    const { grid } = this.unknowns;
    const height = (b: number, i: number): number =>
      (i + (b === across ? 0 : 0.5) - grid.cells[b] / 2) * grid.spacing[b];
    return { weight: this.weight, heights: grid.axes.map((b) => grid.table(b, (i) => height(b, i))) };
  }

  private checkFinite(): void {
    const place = this.unknowns.grid.findNonFinite(this.forces);
    if (!place) return;
    const cure = "Check that its formula is defined everywhere and at all times.";
    throw new RunError({ field: "force", what: "the value is not finite", place, cure });
  }
}
