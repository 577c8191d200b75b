import type { GridField } from "@isofront/grid";
import {
  fixed,
  input,
  optional,
  output,
  scalar,
  stencil,
  Variable,
  type Call,
  type Input,
  type Source,
} from "@isofront/stencil";
import type { Cells } from "./cells.js";

/** One stage of Shu and Osher's third-order method: U ← (1 − takes) Uⁿ + takes (U + Δt U′). */
export interface Stage {
  /** When U′ is evaluated, and its weight in the whole step, as shares of the step. */
  readonly at: number;
  readonly weight: number;
  readonly takes: number;
}

export const STAGES: readonly Stage[] = [
  { at: 0, weight: 1 / 6, takes: 1 },
  { at: 1, weight: 1 / 6, takes: 1 / 4 },
  { at: 1 / 2, weight: 2 / 3, takes: 2 / 3 },
];

/** The share α of the fastest wave's speed with which fluxes are split. */
export const SPLITTING = 0.05;

const state = { compression: input, momentum: [input] } as const;
const material = { density: input, viscosity: input, stiffness: input } as const;

/**
 * The fluxes of d and m through the low face along an axis. With f± = (f ± λU)/2 and λ = α(|u| + c), the inviscid part
 * is (−f⁺₋₂ + 5f⁺₋₁ + 2f⁺₀)/6 and its mirror image for f⁻, of third order. The viscous part is central.
 * Where ρ₀ varies smoothly, the `stress` is kept apart, since each cell divides it by its own density.
 */
const findFluxes = stencil(
  "cutCell.fluxes",
  {
    axis: fixed<number>(),
    h: [scalar],
    splitting: scalar,
    inverseRadius: optional(scalar),
    state,
    material,
    flux: [output],
    stress: optional([output]),
  },
  ({ axes, axis, h, splitting, inverseRadius, state, material, flux, stress }) => {
    const { compression, momentum } = state;
    const central = (at: (k: number) => number): number => (7 * (at(-1) + at(0)) - (at(-2) + at(1))) / 12;
    const third = (at: (k: number) => number): number => (at(1) - at(-2) - 3 * (at(0) - at(-1))) / 12;
    const onFace = (field: Input): number => (field.at(axis, -1) + field.here) / 2;
    const velocity = (part: number, k: number, across = axis, m = 0): number =>
      momentum[part].shifted(axis, k).at(across, m) * (1 / (1 + compression.shifted(axis, k).at(across, m)));
    const slope = (part: number, a: number): number => {
      if (a === axis) return (velocity(part, 0) - velocity(part, -1)) / h[a];
      const beside = (m: number): number => velocity(part, 0, a, m) + velocity(part, -1, a, m);
      return (beside(1) - beside(-1)) / (4 * h[a]);
    };
    const pressure = (k: number): number => material.stiffness.at(axis, k) * compression.at(axis, k);
    const lightness = 1 / onFace(material.density);
    const sound = Math.sqrt(onFace(material.stiffness) * lightness);
    const split = splitting * (sound + Math.max(Math.abs(velocity(axis, -1)), Math.abs(velocity(axis, 0))));
    const roughness = stress
      ? third(pressure) / onFace(material.stiffness)
      : third((k) => compression.at(axis, k));
    flux[0].set(central((k) => momentum[axis].at(axis, k)) + split * roughness);

    const hoop = inverseRadius === undefined ? 0 : ((velocity(0, -1) + velocity(0, 0)) / 2) * inverseRadius;
    const divergence = axes.reduce((total, a) => total + slope(a, a), hoop);
    const viscosity = onFace(material.viscosity);
    for (const a of axes) {
      // The corridor takes means over its edges. Without this term a shear flow would feel where the corridor ends.
      const covariance =
        axes.reduce(
          (total, b) => (b === axis ? total : total + h[b] ** 2 * slope(axis, b) * slope(a, b)),
          0,
        ) / 12;
      const carried =
        covariance +
        central((k) => momentum[a].at(axis, k) * velocity(axis, k)) +
        split * third((k) => momentum[a].at(axis, k));
      const isotropic = a === axis ? central(pressure) + (2 / 3) * viscosity * divergence : 0;
      const push = isotropic - viscosity * (slope(a, axis) + slope(axis, a));
      flux[1 + a].set(stress ? carried : carried + push * lightness);
      stress?.[a].set(push);
    }
  },
);

/** The radial force per volume of the stress round the axis, (p − τ_θθ)/r. */
const findHoopForce = stencil(
  "cutCell.hoopForce",
  { h: [scalar], radius: scalar, state, material, force: output },
  ({ axes, h, radius, state, material, force }) => {
    const velocity = (a: number, k: number): number =>
      state.momentum[a].at(a, k) / (1 + state.compression.at(a, k));
    const hoop = velocity(0, 0) / radius;
    const divergence = axes.reduce(
      (total, a) => total + (velocity(a, 1) - velocity(a, -1)) / (2 * h[a]),
      hoop,
    );
    const viscous = material.viscosity.here * (2 * hoop - (2 / 3) * divergence);
    force.set((material.stiffness.here * state.compression.here - viscous) / radius);
  },
);

const takeStage = stencil(
  "cutCell.stage",
  {
    isFirst: fixed<boolean>(),
    h: [scalar],
    dt: scalar,
    takes: scalar,
    volume: scalar,
    areas: [input],
    fluxes: [[input]],
    stresses: optional([[input]]),
    density: scalar,
    forces: [[scalar]],
    acceleration: [scalar],
    start: [output],
    state: [output],
  },
  ({
    axes,
    isFirst,
    h,
    dt,
    takes,
    volume,
    areas,
    fluxes,
    stresses,
    density,
    forces,
    acceleration,
    start,
    state,
  }) => {
    const outflow = (faces: readonly (readonly Input[])[], n: number): number =>
      axes.reduce(
        (total, a) =>
          total + (areas[a].at(a, 1) * faces[a][n].at(a, 1) - areas[a].here * faces[a][n].here) / h[a],
        0,
      ) / volume;
    const source = (a: number): number =>
      acceleration[a] +
      forces[a].reduce((total, force) => total + force, stresses ? -outflow(stresses, a) : 0) / density;
    state.forEach((part, n) => {
      if (isFirst) start[n].set(part.here);
      const ahead = part.here + dt * ((n > 0 ? source(n - 1) : 0) - outflow(fluxes, n));
      part.set(start[n].here + takes * (ahead - start[n].here));
    });
  },
);

/** What pushes the fluids beside their own stress. */
export interface Pushes {
  /** For each axis, any number of forces per volume. */
  readonly forces: readonly (readonly Source[])[];
  readonly acceleration: readonly number[];
}

/**
 * The pseudo-compressible Navier-Stokes equations on the cells of the grid (Nourgaliev, Liou and Theofanous, 2008):
 * ∂d/∂t + ∇·m = 0 and ∂m/∂t + ∇·(m u) = (∇·(τ − pI) + f)/ρ₀, with τ = μ(∇u + ∇uᵀ − ⅔ I ∇·u).
 * Weakness: it is explicit, so sound and viscosity limit the step, and its error from compression goes as 1/c².
 */
export class Bulk {
  /** For the faces normal to each axis, the flux of each part of the state. */
  readonly fluxes: readonly (readonly GridField[])[];
  private readonly finds: Call[];
  private readonly updates: readonly Call[];
  private readonly dt = new Variable();
  private readonly takes = new Variable();

  constructor(cells: Cells, { forces, acceleration }: Pushes, isSmeared: boolean) {
    const { grid, density, viscosity, stiffness } = cells;
    const { axes, spacing: h, radius } = grid;
    const onFaces = (name: string, count: number): GridField[][] => {
      const fields = Array.from({ length: count }, () => grid.field(name, { location: "faces" }));
      return axes.map((axis) => fields.map(({ components }) => components[axis]));
    };
    const fluxes = (this.fluxes = onFaces("flux", 3));
    const stresses = isSmeared ? onFaces("stress", 2) : undefined;
    const common = {
      h,
      state: { compression: cells.compression, momentum: cells.momentum.components },
      material: { density, viscosity, stiffness },
    };
    this.finds = axes.map((axis) => {
      // Nothing crosses the axis of revolution, so any finite value serves there.
      const inverse = (i: number): number => 1 / (grid.coordinate(0, i, axis === 0) || Infinity);
      const own = { axis, splitting: SPLITTING, inverseRadius: radius && grid.table(0, inverse) };
      const args = { ...common, ...own, flux: fluxes[axis], stress: stresses?.[axis] };
      return grid.bind(findFluxes, args, grid.boxesFor(fluxes[axis][0].staggered));
    });
    const hoopForces = radius ? [grid.field("hoop force")] : [];
    for (const force of hoopForces)
      this.finds.push(grid.bind(findHoopForce, { ...common, radius: radius!, force }));
    const args = {
      h,
      dt: this.dt,
      takes: this.takes,
      volume: grid.weights.cell,
      areas: grid.weights.face,
      fluxes,
      stresses,
      density,
      acceleration,
      forces: [[...forces[0], ...hoopForces], forces[1]],
      start: grid.field("start", { components: 3 }).components,
      state: cells.parts,
    };
    this.updates = [true, false].map((isFirst) => grid.bind(takeStage, { ...args, isFirst }));
  }

  /** Sets the fluxes from the state, whose ghosts must be filled. */
  findFluxes(): void {
    for (const find of this.finds) find.run();
  }

  takeStage(stage: Stage, dt: number): void {
    this.dt.value = dt;
    this.takes.value = stage.takes;
    this.updates[stage === STAGES[0] ? 0 : 1].run();
  }
}
