/** The ways from the pressure to the motion of the table, whose normal speed is n·(q + R up)/θ. */
import { prepareExtension } from "@isofront/distance";
import { extrapolate, type GridField } from "@isofront/grid";
import type { Motion, SavedValues, StepLimit } from "@isofront/kernel";
import { faceCoefficient, FrontSpeed, rippleRates, viewOfFront } from "@isofront/poisson";
import { input, maximum, output, scalar, stencil, type Input } from "@isofront/stencil";
import type { Aquifer } from "./aquifer.js";
import { edgeOf, ground } from "./darcy.js";
import { prepareRedistance } from "./redistance.js";

/** How the table is moved. */
export interface Coupling {
  readonly motion: Pick<Motion, "velocity" | "normalSpeed" | "update">;
  /** The normal speed, extended from the table. */
  readonly speed: GridField;
  /** These and what `save` gives are its state. */
  readonly fields: readonly GridField[];
  /** Follows a new pressure, at the end of a step, which has no length at the start. Returns the fastest ripple's rate. */
  follow(time: number, step: number): number;
  stepLimits(decay: number): StepLimit[];
  save?(): SavedValues;
  restore(saved: SavedValues): void;
}

/** Sweeps in each step after the first. */
const SWEEPS = 12;

const table = {
  viewOfFront,
  dot,
  ground,
  ripples: [scalar],
  up: [scalar],
  porosity: input,
  recharge: input,
  speed: output,
  decay: maximum,
};

function dot(first: readonly number[], second: readonly number[]): number {
  return first.reduce((total, part, a) => total + part * second[a], 0);
}

/** As p = 0 on the table, ∇p is normal to it, and each cut edge gives the speed at its crossing. They are weighted by nₐ². */
const speedAtTable = stencil(
  "groundwater.speedAtTable",
  { ...table, edgeOf, faceCoefficient, spread: [scalar] },
  (cell) => {
    const { dot, ground } = cell;
    const { h, inner, phi, k, weight } = ground;
    const { isBeside, normal: own } = cell.viewOfFront(phi, inner, h);
    if (!isBeside || phi.here >= 0) return;
    let [total, response, weights] = [0, 0, 1e-9];
    for (const a of cell.axes) {
      for (const step of [-1, 1]) {
        const { crossesTable, share, flux } = cell.edgeOf(ground, a, step);
        if (!crossesTable) continue;
        const there = (field: Input): number => field.here + share * (field.at(a, step) - field.here);
        const other = cell.viewOfFront(phi.shifted(a, step), inner, h).normal;
        const mixed = own.map((part, b) => part + share * (other[b] - part));
        const normal = mixed.map((part) => part / Math.sqrt(dot(mixed, mixed) + 1e-18));
        const conductivity = cell.faceCoefficient(k, a, step);
        const byPressure = flux + (step * share * h[a] * cell.spread[a]) / 2 - conductivity * weight[a];
        const byWeight = conductivity * dot(normal, weight) + there(cell.recharge) * dot(normal, cell.up);
        // In a sheet of water one cell thick the centred normal says little, and the edge's own slope takes over.
        const along =
          step * Math.max(step * normal[a], Math.min(Math.abs(phi.at(a, step) - phi.here) / (2 * h[a]), 0.5));
        total += (along * (byPressure + along * byWeight)) / there(cell.porosity);
        response += Math.abs(along * byPressure) / there(cell.porosity);
        weights += along * along;
      }
    }
    cell.speed.set(total / weights);
    cell.decay.add(
      (dot(
        own.map((part) => part * part),
        cell.ripples,
      ) *
        response) /
        weights,
    );
  },
);

const speedInWetCells = stencil(
  "groundwater.speedInWetCells",
  { ...table, own: input, flux: [scalar] },
  (cell) => {
    const { dot, porosity } = cell;
    const { h, inner, phi, k, p } = cell.ground;
    const { isBeside, distance } = cell.viewOfFront(phi, inner, h);
    if (!isBeside || phi.here >= 0) return;
    const { normal } = cell.viewOfFront(cell.own, inner, h);
    cell.speed.set((dot(normal, cell.flux) + cell.recharge.here * dot(normal, cell.up)) / porosity.here);
    cell.decay.add(
      (dot(
        normal.map((part) => part * part),
        cell.ripples,
      ) *
        k.here *
        Math.abs(p.here / distance)) /
        porosity.here,
    );
  },
);

const alongGradient = stencil(
  "groundwater.velocity",
  { h: [scalar], speed: scalar, own: input, velocity: [output] },
  ({ h, speed, own, velocity }) =>
    velocity.forEach((part, a) => part.set((speed * (own.at(a, 1) - own.at(a, -1))) / (2 * h[a]))),
);

/** The speed on the table itself, continued through each step. */
export function atTable(aquifer: Aquifer): Coupling {
  const { phi, ground, up, porosity, recharge, spread } = aquifer;
  const grid = phi.mesh;
  const speed = grid.field("tableSpeed", { ghosts: 1 });
  const continued = new FrontSpeed(grid, speed);
  const seed = grid.bind(speedAtTable, {
    ground,
    up,
    porosity,
    recharge,
    speed,
    ripples: rippleRates(grid),
    spread: spread.components,
  });
  const extend = prepareExtension(speed, phi, "inside");
  return {
    motion: { normalSpeed: continued.now, update: (time) => void continued.update(time) },
    speed,
    fields: [speed, ...continued.fields],
    follow(time, step) {
      const { decay } = seed.run();
      extend(step > 0 ? SWEEPS : 3 * SWEEPS);
      continued.record(time, step);
      return decay;
    },
    stepLimits: (decay) => continued.stepLimits("water table", decay),
    save: () => continued.save(),
    restore: (saved) => continued.restore(saved),
  };
}

/**
 * The scheme of Frolkovič and Zacharovská: the speed F is that of the wet cells beside the table, and the velocity is
 * F ∇Φ, with Φ a distance that never replaces φ. Both stay as they are through a step. First order.
 */
export function wetCells(aquifer: Aquifer): Coupling {
  const { phi, ground, up, porosity, recharge, flux } = aquifer;
  const grid = phi.mesh;
  const speed = grid.field("tableSpeed", { ghosts: 1 });
  const own = grid.field("tableDistance", { ghosts: 1, boundary: () => extrapolate });
  const velocity = grid.field("tableVelocity", { components: grid.dimension });
  const redistance = prepareRedistance(phi, own);
  // The mean of two faces feels a ripple less than the cut face does.
  const ripples = rippleRates(grid).map((rate, a) => (rate + rate / (1 + rate * grid.spacing[a])) / 2);
  const seed = grid.bind(speedInWetCells, {
    ground,
    up,
    porosity,
    recharge,
    speed,
    ripples,
    own,
    flux: flux.components,
  });
  const extend = prepareExtension(speed, own, "inside");
  const turn = grid.bind(alongGradient, { h: grid.spacing, speed, own, velocity: velocity.components });
  return {
    motion: { velocity },
    speed,
    fields: [speed, velocity],
    follow(_, step) {
      const sweeps = step > 0 ? SWEEPS : 4 * Math.max(...grid.cells);
      redistance(sweeps);
      const { decay } = seed.run();
      extend(sweeps);
      turn.run();
      grid.fillGhosts(velocity);
      return decay;
    },
    stepLimits: (decay) => [{ name: "water table", step: 1 / decay, stable: 3 / decay }],
    restore() {},
  };
}
