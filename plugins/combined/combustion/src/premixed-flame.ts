import { checkFormula, formula } from "@isofront/expression";
import { ANY_GRID, extrapolate, GridMotion, type Grid, type GridField } from "@isofront/grid";
import { DIVERGENCE_SOURCE, FLOW, type DivergenceSource, type StaggeredFlow } from "@isofront/incompressible";
import {
  all,
  component,
  InputError,
  INTERFACE,
  later,
  MESH,
  optional,
  part,
  PHYSICS,
  type Diagnostics,
  type Field,
  type InterfaceRepresentation,
  type Mesh,
  type Motion,
  type Physics,
  type State,
  type Step,
  type StepLimit,
} from "@isofront/kernel";
import type { Source } from "@isofront/stencil";
import { z } from "zod";
import { UNANCHORED } from "./anchor.js";
import { FLAME_CLOSURE, peters, powerLaw, type FilteredFlame } from "./closures.js";
import { HeatRelease } from "./heat-release.js";
import { prepareMassBalance, type MassBalance } from "./mass-balance.js";

const options = z.strictObject({
  speed: formula.describe("The laminar burning velocity, relative to the fresh gas."),
  diffusivity: formula.prefault(0).describe("Markstein's: the front slows by this times its curvature."),
  closure: part(FLAME_CLOSURE, [peters, powerLaw])
    .optional()
    .describe("Makes it the filtered flame of a large-eddy simulation."),
  heatRelease: z
    .boolean()
    .default(false)
    .describe("Whether the gas expands, from the outside density of navier-stokes to its inside density."),
  temperature: z
    .number()
    .positive()
    .default(1)
    .describe("That of the fresh gas, for the field temperature, which goes inversely as the density."),
  width: z
    .number()
    .min(1)
    .max(3)
    .default(2)
    .describe(
      "How many cells to each side of the front the heat is released. Below 2, small wrinkles feel where in a cell they lie.",
    ),
});

type Options = z.output<typeof options>;

interface Surroundings {
  readonly mesh: Mesh;
  readonly grid: Grid | undefined;
  readonly representation: InterfaceRepresentation;
  readonly free: GridField | undefined;
  readonly physics: () => readonly Physics[];
  readonly flow: () => StaggeredFlow | undefined;
}

function check(given: Options, { mesh, grid, representation }: Surroundings): void {
  for (const key of ["speed", "diffusivity"] as const) {
    const value = given[key];
    checkFormula(mesh, value, [key]);
    if (typeof value === "number" && value < 0)
      throw new InputError(`expected at least 0; got ${value}`, [key]);
  }
  if (representation.regions.length > 1)
    throw new InputError("a flame parts burnt from fresh gas, and the interface has more regions");
  if (!grid && (given.closure || given.heatRelease))
    throw new InputError("it needs a mesh of type grid", [given.closure ? "closure" : "heatRelease"]);
}

/**
 * The motion of a premixed flame whose inside is burnt: (ρ_u/ρ) s − Dκ along its normal, relative to the gas. With a
 * closure, s and D are those of the filtered front (Duchamp de Lageneste and Pitsch, 2002, equation 2.4).
 */
class PremixedFlame implements Physics {
  readonly motion: Motion;
  readonly source: DivergenceSource = {};
  readonly fields: Record<string, () => Field> = {};
  private readonly heat?: HeatRelease;
  private readonly filtered?: FilteredFlame;
  /** Bring the speed and the diffusivity to a time. */
  private readonly refreshes: ((time: number) => void)[] = [];
  private balance?: MassBalance;
  private time = 0;

  constructor(
    private readonly given: Options,
    private readonly surroundings: Surroundings,
  ) {
    check(given, surroundings);
    const { grid, representation, free } = surroundings;
    const bends = given.diffusivity !== 0;
    this.motion = { normalSpeed: given.speed, curvature: bends ? given.diffusivity : undefined };
    if (!grid || !(given.closure || given.heatRelease)) return;

    const laminar = new GridMotion(grid, [this.motion]);
    this.refreshes.push((time) => laminar.update(time));
    const [burnt] = representation.regions;
    const distance = grid.own(burnt.distance());
    let [speed, diffusivity]: (Source | undefined)[] = [laminar.normalSpeed, laminar.curvature];
    if (given.closure) {
      this.filtered = {
        grid,
        laminarSpeed: speed!,
        marksteinDiffusivity: diffusivity ?? 0,
        distance,
        velocity: () => this.resolveVelocity(grid),
        speed: grid.field("burningVelocity"),
        diffusivity: grid.field("flameDiffusivity"),
      };
      ({ speed, diffusivity } = this.filtered);
      for (const field of [this.filtered.speed, this.filtered.diffusivity]) this.show(field);
    }
    if (given.heatRelease) {
      const burning = { burnt, speed: speed!, diffusivity, free: free ?? 1, width: given.width };
      const { divergence, massShare, swelling } = (this.heat = new HeatRelease(distance, burning));
      this.source = { divergence, massShare };
      const temperature = grid.field("temperature");
      const scale = grid.combination(temperature, [swelling]);
      this.show(divergence);
      this.show(temperature, () => scale([given.temperature]));
    }
    this.motion = {
      normalSpeed: this.heat?.displacement ?? this.filtered!.speed,
      curvature: this.filtered?.diffusivity ?? this.motion.curvature,
      update: (time) => this.update(time),
    };
  }

  get state(): State {
    return {
      fields: this.heat ? [this.heat.excess] : [],
      save: () => ({ time: this.time }),
      restore: ({ time }) => this.reach(time as number),
    };
  }

  start(time: number): void {
    const { heat, filtered } = this;
    const flow = this.surroundings.flow();
    const fluids = flow?.fluids;
    const ratio = fluids ? fluids.outside.density / fluids.within[0].density : 1;
    if (heat && !fluids) throw new InputError("it needs a physics of type navier-stokes", ["heatRelease"]);
    if (!heat && ratio !== 1)
      throw new InputError("expected true, since the burnt and the fresh gas differ in density", [
        "heatRelease",
      ]);
    if (heat) heat.gain.value = ratio - 1;
    this.balance = heat && prepareMassBalance(heat, flow!.velocity);
    if (filtered) {
      const close = this.given.closure!.prepare(filtered);
      this.refreshes.push((now) => {
        this.surroundings.representation.regions[0].distance();
        close(now);
        for (const field of [filtered.speed, filtered.diffusivity]) field.mesh.fillGhosts(field);
      });
    }
    this.reach(time);
  }

  stepLimits(): StepLimit[] {
    return this.heat ? [this.heat.stepLimit()] : [];
  }

  beforeMove({ dt }: Step): void {
    this.balance?.before(dt);
  }

  afterMove({ time, dt }: Step): void {
    this.reach(time + dt);
  }

  afterStep({ dt }: Step): void {
    this.balance?.after(dt);
  }

  diagnostics(): Diagnostics {
    if (!this.heat) return {};
    this.reach(this.time);
    return { burningRate: this.surroundings.mesh.integrate(this.heat.consumption) };
  }

  private update(time: number): void {
    for (const refresh of this.refreshes) refresh(time);
    this.heat?.follow();
  }

  private reach(time: number): void {
    this.update((this.time = time));
    this.heat?.expand();
  }

  private show(field: GridField, finish?: () => void): void {
    this.fields[field.name] = () => {
      this.reach(this.time);
      finish?.();
      field.mesh.fillGhosts(field);
      return field;
    };
  }

  /** The sum of the velocities of the other physics, at cells. */
  private resolveVelocity(grid: Grid): GridField {
    const flows = this.surroundings.physics().flatMap(({ motion }) => (motion?.velocity ? [motion] : []));
    if (flows.length === 0)
      throw new InputError("no physics supplies a velocity. Add one, or give a fluctuation", ["closure"]);
    const carrier = new GridMotion(grid, flows);
    const velocity = grid.field("resolvedVelocity", {
      components: grid.dimension,
      boundary: () => extrapolate,
    });
    const copies = velocity.components.map((part, a) =>
      grid.assignment(part, carrier.velocity![a] as GridField | number),
    );
    this.refreshes.push((time) => {
      carrier.update(time);
      for (const copy of copies) copy(time);
      grid.fillGhosts(velocity);
    });
    return velocity;
  }
}

/** The `premixed-flame` physics. */
export const premixedFlame = component({
  kind: PHYSICS,
  type: "premixed-flame",
  description:
    "Burns the outside into the inside: laminar, with Markstein's correction or filtered, and with or without heat release.",
  options,
  needs: {
    mesh: MESH,
    grid: optional(ANY_GRID),
    representation: INTERFACE,
    free: optional(UNANCHORED),
    physics: later(all(PHYSICS)),
    flow: later(optional(FLOW)),
  },
  provides: { source: DIVERGENCE_SOURCE },
  create: (given, surroundings) => new PremixedFlame(given, surroundings),
});
