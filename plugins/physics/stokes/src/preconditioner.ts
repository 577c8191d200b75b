import { Grid, type GridField } from "@isofront/grid";
import { prepareCycle, type Cycle } from "@isofront/multigrid";
import {
  fixed,
  input,
  optional,
  output,
  scalar,
  shifted,
  stencil,
  type Block,
  type Call,
  type Source,
} from "@isofront/stencil";
import { metric, metricOf, type ArmViscosity, type ViscousScheme } from "./equations.js";
import type { Unknowns, SolverVectors } from "./unknowns.js";
import { LEAST_CONTRAST, swelling, type Correction } from "./inclusions.js";
import type { Walls } from "./walls.js";

/**
 * The conductances of −∇·(μ∇u) for each component, and the scale of each row. A scaled row is a rate of strain: that
 * of its own fluid if it is the weaker, or else the rate that its stress would cause in the surrounding fluid.
 */
const findCoefficients = stencil(
  "stokes.coefficients",
  {
    arm: fixed<ArmViscosity>(),
    metric,
    fluids: [scalar],
    surrounding: scalar,
    phi: input,
    shares: [[scalar]],
    links: [[scalar]],
    conductances: [[output]],
    hoop: optional(output),
    viscosity: output,
    scales: [output],
  },
  ({ axes, arm, metric, fluids, surrounding, phi, shares, links, conductances, hoop, viscosity, scales }) => {
    const { h, cell, face, radius } = metric;
    const scale = (n: number, weight: number, value: number): void =>
      scales[n].set(Math.min(...shares[n]) > 0 ? value / weight : 0);
    for (const a of axes) {
      const low = axes.map((b) => arm(phi, fluids, a, b));
      const total = axes.reduce((all, b) => all + low[b] + arm(phi.shifted(b, 1), fluids, a, b), 0);
      const mean = total / (2 * axes.length);
      for (const b of axes) {
        const weight = a === b ? cell.at(a, -1) : shares[a][a] * face[0].here;
        conductances[a][b].set((links[a][b] * weight * low[b]) / h[b] ** 2);
      }
      if (a === 0 && radius !== undefined) hoop?.set((shares[0][0] * mean) / radius);
      scale(a, face[a].here, Math.min(...h) / Math.min(mean, surrounding));
    }
    viscosity.set(arm(phi.shifted(0, 1), fluids, 0, 0));
    scale(axes.length, cell.here, Math.max(viscosity.here / surrounding, 1));
  },
);

const guessPressure = stencil(
  "stokes.guessPressure",
  { weight: scalar, scale: scalar, viscosity: scalar, residual: scalar, pressure: output },
  ({ weight, scale, viscosity, residual, pressure }) =>
    pressure.set(scale > 0 ? (viscosity * residual) / (scale * weight) : 0),
);

const pushVelocity = stencil(
  "stokes.pushVelocity",
  { metric, shares: [scalar], scales: [scalar], residual: [scalar], pressure: input, rightSides: [output] },
  ({ axes, metric: { h, face }, shares, scales, residual, pressure, rightSides }) => {
    for (const a of axes) {
      const gradient = (face[a].here * (pressure.here - pressure.at(a, -1))) / h[a];
      rightSides[a].set(scales[a] > 0 ? shares[a] * (residual[a] / scales[a] - gradient) : 0);
    }
  },
);

const collect = stencil(
  "stokes.collect",
  { factor: scalar, corrections: [scalar], velocity: [output], pressure: output },
  ({ factor, corrections, velocity, pressure }) => {
    velocity.forEach((own, a) => own.set(corrections[a]));
    pressure.set(factor * pressure.here);
  },
);

/** A multigrid cycle for one component, on a grid whose cells are that component's unknown faces. */
class ComponentCycle {
  readonly cycle: Cycle;
  /** This and the blocks below are indexed as the faces of the flow's grid. */
  readonly rightSide: Block;
  readonly correction: Block;
  readonly conductances: readonly Block[];
  /** For the hoop stress, and for solids. */
  readonly diagonal: Block | undefined;
  /** Along each axis: 1 on an arm between unknowns, 2 on one of half the length to a wall, 0 where nothing pulls. */
  readonly links: readonly Block[];

  constructor(unknowns: Unknowns, a: number) {
    const { grid } = unknowns;
    const { periodic, spacing, bounds } = grid;
    const [first, last] = [false, true].map((high) => +unknowns.holds(a, high, a));
    const cells = grid.cells.map((n, b) => (b === a && !periodic[a] ? n + 1 - first - last : n));
    const max = cells.map((n, b) => bounds.min[b] + n * spacing[b]);
    const own = new Grid({ min: bounds.min, max, cells, periodic }, grid.engine, grid.communicator);
    const conductance = own.field("conductance", { location: "faces", ghosts: 1 });
    const diagonal =
      (a === 0 && grid.radius) || unknowns.hasSolids ? own.field("diagonal", { ghosts: 1 }) : undefined;
    this.cycle = prepareCycle({ conductance, diagonal, gaps: grid.axes.map((b) => (b === a ? 0.5 : 0)) });

    const view = (block: Block): Block => shifted(block, a, -first);
    [this.rightSide, this.correction] = [view(this.cycle.rightSide), view(this.cycle.correction)];
    this.conductances = conductance.components.map(view);
    this.diagonal = diagonal && view(diagonal);
    this.links = grid.axes.map((b) =>
      grid.table(b, (i) => {
        if (periodic[b] || (i > 0 && (a === b || i < grid.cells[b]))) return 1;
        return a !== b && unknowns.holds(b, i > 0, a) ? 2 : 0;
      }),
    );
  }
}

/** What a preconditioner reads and writes. */
export interface PreconditionerFields extends SolverVectors {
  readonly phi: Source;
  /** The viscosity of the fluid around the inclusions. */
  readonly surrounding: Source;
}

/**
 * A block triangular preconditioner (after Elman, Silvester and Wathen): the pressure is μ times the residual of
 * continuity, and each component of the velocity then takes one multigrid cycle for −∇·(μ∇u). Weakness: it takes
 * rotating or bending a stiff body to be as hard as shearing it, so many such bodies cost iterations.
 */
export class BlockPreconditioner {
  /** At cells. */
  readonly viscosity: GridField;
  private readonly components: readonly ComponentCycle[];
  private readonly guess: Call;
  private readonly push: Call;
  private readonly swelling?: Correction;

  /** @param viscosities - Of the two fluids. */
  constructor(
    private readonly unknowns: Unknowns,
    private readonly fields: PreconditionerFields,
    viscosities: readonly number[],
  ) {
    const { grid, shares, space } = unknowns;
    const { scales, residual, direction } = fields;
    const { pressure } = direction;
    this.components = grid.axes.map((a) => new ComponentCycle(unknowns, a));
    const viscosity = (this.viscosity = grid.field("cellViscosity"));
    this.guess = grid.bind(guessPressure, {
      weight: grid.weights.cell,
      scale: scales.pressure,
      viscosity,
      residual: residual.pressure,
      pressure,
    });
    this.push = space.bind(pushVelocity, {
      metric: metricOf(grid),
      shares: grid.axes.map((a) => shares[a][a]),
      scales: scales.velocity.components,
      residual: residual.velocity.components,
      pressure,
      rightSides: this.components.map(({ rightSide }) => rightSide),
    });
    const stiff = Math.max(...viscosities);
    if (stiff >= LEAST_CONTRAST * Math.min(...viscosities))
      this.swelling = swelling(unknowns, viscosity, pressure, stiff);
  }

  /** `update` takes in the front and sets the scales. `apply` sets the direction from the residual, without ghosts. */
  bind(scheme: ViscousScheme, walls?: Walls): { update(): void; apply(): void } {
    const { arm, fluids, normalFactor } = scheme;
    const { components, viscosity, swelling } = this;
    const { grid, shares, space } = this.unknowns;
    const { phi, surrounding, scales, direction } = this.fields;
    const coefficients = space.bind(findCoefficients, {
      arm,
      metric: metricOf(grid),
      fluids,
      surrounding,
      phi,
      shares,
      viscosity,
      links: components.map(({ links }) => links),
      conductances: components.map(({ conductances }) => conductances),
      hoop: components[0].diagonal,
      scales: scales.blocks,
    });
    // ∇·(2μD) differs from ∇·(μ∇u) by ∇(μ∇·u), which a second helping of the same pressure answers.
    const finish = space.bind(collect, {
      factor: normalFactor,
      corrections: components.map(({ correction }) => correction),
      velocity: direction.velocity.components,
      pressure: direction.pressure,
    });
    const addWalls = walls?.prepareUpdate(scheme, scales, components);
    return {
      update() {
        coefficients.run();
        if (addWalls) scheme.mix?.();
        addWalls?.();
        for (const { cycle } of components) cycle.update();
        swelling?.update();
      },
      apply: () => {
        this.guess.run();
        swelling?.apply();
        grid.fillGhosts(direction.pressure);
        this.push.run();
        for (const { cycle } of components) cycle.cycle();
        finish.run();
      },
    };
  }
}
