/**
 * The bodies' side of a flow's step. It mirrors the fluid's: the viscous stage sees the other loads as the last projection
 * left them, and the projection then replaces those. Both are implicit, so a body may be far lighter than the fluid.
 */
import type { BodyResponse, FreeBodies, GridField } from "@isofront/grid";
import { factorSymmetric, solveFactored } from "@isofront/linalg";
import type { BoxList } from "@isofront/stencil";
import { along, BindingContacts } from "./binding-contacts.js";
import type { Body } from "./body.js";
import type { Contact } from "./contact.js";
import type { Inertia } from "./inertia.js";
import type { RigidFields } from "./rigid-fields.js";

/** A contact resists as a damper that is this much stronger than the body's own inertia, which may be far below its added mass. */
const STIFFNESS = 1e8;
/** How far a point may come into its gap in a step before its contact binds, in cells. */
const SLACK = 1e-3;

type Response = (loads: Float64Array) => Float64Array;

function addAlong(vector: Float64Array, { entries, weights }: Contact, size: number): Float64Array {
  entries.forEach((entry, k) => (vector[entry] += size * weights[k]));
  return vector;
}

/** What free bodies have beside their shapes. It is found at the start. */
export interface Dynamics {
  /** Of each body that is free. */
  readonly inertias: readonly (Inertia | undefined)[];
  contacts(dt: number): Contact[];
}

export class FreeMotion implements FreeBodies {
  readonly freedoms: readonly number[];
  /** All but the viscous loads, at the last projection. */
  readonly load: Float64Array;
  readonly binding = new BindingContacts();
  dynamics: Dynamics = { inertias: [], contacts: () => [] };
  private readonly numbers: readonly number[];
  private readonly size: number;
  private masses: (number[][] | undefined)[] = [];
  /** That of the last viscous stage, between two freedoms. */
  private drag: (i: number, j: number) => number = () => 0;
  private dt = 0;

  /** @param show - Brings the velocity fields to the bodies' velocities. */
  constructor(
    private readonly bodies: readonly Body[],
    private readonly fields: RigidFields,
    private readonly spacing: number,
    readonly cells: BoxList,
    private readonly show: () => void,
  ) {
    this.freedoms = bodies.flatMap(({ free }, n) => free.map((k) => 6 * n + k));
    this.numbers = bodies.flatMap(({ free }, n) => (free.length > 0 ? [n] : []));
    this.size = 6 * bodies.length;
    this.load = new Float64Array(this.size);
  }

  /** The bodies are where the step ends. */
  beginStep(dt: number): void {
    this.dt = dt;
    this.masses = this.dynamics.inertias.map((inertia) => inertia?.matrix());
  }

  prepareSpread(target: readonly GridField[]): (velocities: Float64Array) => void {
    return this.fields.prepareSpread(target, this.numbers);
  }

  prepareSweep(result: GridField): (velocities: Float64Array) => void {
    return this.fields.prepareSweep(result, this.numbers);
  }

  beginViscousStage(tau: number, drag: readonly Float64Array[]): BodyResponse {
    const column = new Map(this.freedoms.map((entry, k) => [entry, drag[k]]));
    this.drag = (i, j) => (column.get(i)![j] + column.get(j)![i]) / 2;
    const respond = this.responseTo((i, j) => this.mass(i, j) / tau + this.drag(i, j));
    const inertial = this.timesMass(this.gather("rates"));
    return this.stage(
      respond,
      this.load.map((load, i) => load - inertial[i]),
    );
  }

  /**
   * A change in the loads also meets the fluid that clings to the body, up to a layer of one cell. Without that, the noise in
   * the pressure of cut cells would spin a light body. The term acts on that change alone, so it is of second order.
   */
  beginProjection(tau: number, gravity: readonly number[], diffusivity: number): BodyResponse {
    const { load, size, freedoms } = this;
    const before = this.gather("velocities");
    const own = load.map((each) => -each);
    this.dynamics.inertias.forEach((inertia, n) =>
      inertia?.ownLoad(gravity).forEach((part, k) => (own[6 * n + k] += part)),
    );
    const clinging = 1 / (1 + (4 * diffusivity * tau) / this.spacing ** 2);
    const resistance = (i: number, j: number): number => this.mass(i, j) / tau + clinging * this.drag(i, j);
    const unhindered = this.responseTo(resistance);
    const contacts = this.dynamics.contacts(this.dt);
    this.binding.offer(contacts, (SLACK * this.spacing) / this.dt);

    const build = (): BodyResponse => {
      const bias = own.slice();
      const damping = new Float64Array(size * size);
      for (const contact of this.binding.contacts) {
        const strength = STIFFNESS / along(contact, unhindered(addAlong(new Float64Array(size), contact, 1)));
        addAlong(bias, contact, strength * (contact.least - along(contact, before)));
        contact.entries.forEach((i, k) =>
          addAlong(damping.subarray(size * i), contact, strength * contact.weights[k]),
        );
      }
      const respond = this.responseTo((i, j) => resistance(i, j) + damping[size * i + j]);
      return this.stage(respond, bias, (change) => {
        for (const i of freedoms) for (const j of freedoms) load[i] += resistance(i, j) * change[j];
      });
    };
    let stage = build();
    return {
      change: (loads) => stage.change(loads),
      changeBy: (loads) => stage.changeBy(loads),
      accept: (loads) => stage.accept(loads),
      revise: (loads) => {
        const isRevised = this.binding.revise(stage.change(loads).map((change, i) => before[i] + change));
        if (isRevised) stage = build();
        return isRevised;
      },
    };
  }

  private stage(
    respond: Response,
    bias: Float64Array,
    finish?: (change: Float64Array) => void,
  ): BodyResponse {
    const change: Response = (loads) => respond(loads.map((load, i) => load + bias[i]));
    return {
      change,
      changeBy: respond,
      accept: (loads) => {
        const made = change(loads);
        for (const i of this.freedoms) {
          const { velocities, rates } = this.bodies[Math.floor(i / 6)];
          velocities[i % 6] += made[i];
          rates[i % 6] += made[i] / this.dt;
        }
        finish?.(made);
        this.show();
      },
    };
  }

  /** The inverse of a symmetric matrix on the freedoms. The other entries do not change. */
  private responseTo(entry: (i: number, j: number) => number): Response {
    const { freedoms } = this;
    const packed = Float64Array.from(
      freedoms.flatMap((i, row) => freedoms.slice(0, row + 1).map((j) => entry(i, j))),
    );
    factorSymmetric(packed, freedoms.length);
    return (loads) => {
      const free = Float64Array.from(freedoms, (i) => loads[i]);
      solveFactored(packed, freedoms.length, free);
      const change = new Float64Array(this.size);
      freedoms.forEach((i, k) => (change[i] = free[k]));
      return change;
    };
  }

  private mass(i: number, j: number): number {
    const n = Math.floor(i / 6);
    return n === Math.floor(j / 6) ? (this.masses[n]?.[i % 6][j % 6] ?? 0) : 0;
  }

  private timesMass(vector: Float64Array): Float64Array {
    return vector.map(
      (_, i) =>
        this.masses[Math.floor(i / 6)]?.[i % 6].reduce(
          (total, mass, k) => total + mass * vector[i - (i % 6) + k],
          0,
        ) ?? 0,
    );
  }

  private gather(key: "velocities" | "rates"): Float64Array {
    return Float64Array.from(this.bodies.flatMap((body) => [...body[key]]));
  }
}
