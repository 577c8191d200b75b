/**
 * The bodies' side of a flow's step. It mirrors the fluid's: the viscous stage sees the other loads as the last projection
 * left them, and the projection then replaces those. Both are implicit, so a body may be far lighter than the fluid.
 */
import type { BodyResponse, FreeBodies, GridField } from "@isofront/grid";
import { factorSymmetric, solveFactored } from "@isofront/linalg";
import type { BoxList } from "@isofront/stencil";
import type { Body } from "./body.js";
import type { Contact } from "./contact.js";
import type { Inertia } from "./inertia.js";
import type { RigidFields } from "./rigid-fields.js";

/** A contact resists as a damper that is this much stronger than inertia, so a body at rest on it all but stays. */
const STIFFNESS = 1e4;
const SWEEPS = 50;

type Response = (loads: Float64Array) => Float64Array;

const along = ({ entries, weights }: Contact, vector: Float64Array): number =>
  entries.reduce((total, entry, k) => total + weights[k] * vector[entry], 0);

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
  /** The part of that which contacts bore. */
  readonly contactLoad: Float64Array;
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
    [this.load, this.contactLoad] = [0, 1].map(() => new Float64Array(this.size));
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
  beginProjection(
    tau: number,
    gravity: readonly number[],
    { density, diffusivity }: { density: number; diffusivity: number },
  ): BodyResponse {
    const { load, contactLoad, size } = this;
    const before = this.gather("velocities");
    const bias = load.map((each) => -each);
    this.dynamics.inertias.forEach((inertia, n) =>
      inertia?.ownLoad(gravity).forEach((part, k) => (bias[6 * n + k] += part)),
    );
    const binding = this.bindingContacts(tau, density, before);
    const damping = new Float64Array(binding.length > 0 ? size * size : 0);
    for (const { contact, strength } of binding) {
      addAlong(bias, contact, strength * (contact.least - along(contact, before)));
      contact.entries.forEach((i, k) =>
        addAlong(damping.subarray(size * i), contact, strength * contact.weights[k]),
      );
    }
    const clinging = 1 / (1 + (4 * diffusivity * tau) / this.spacing ** 2);
    const resistance = (i: number, j: number): number => this.mass(i, j) / tau + clinging * this.drag(i, j);
    const respond = this.responseTo((i, j) => resistance(i, j) + (damping[size * i + j] ?? 0));
    return this.stage(respond, bias, (change) => {
      for (const i of this.freedoms) for (const j of this.freedoms) load[i] += resistance(i, j) * change[j];
      const after = this.gather("velocities");
      contactLoad.fill(0);
      for (const { contact, strength } of binding)
        addAlong(contactLoad, contact, strength * (contact.least - along(contact, after)));
    });
  }

  /**
   * The contacts that push, by projected Gauss-Seidel sweeps on a model in which each body carries its volume of fluid along.
   * Their true loads are then found with the pressure. Each keeps to the model's velocity, so that none contradicts another.
   */
  private bindingContacts(
    tau: number,
    density: number,
    velocities: Float64Array,
  ): { contact: Contact; strength: number }[] {
    const contacts = this.dynamics.contacts(this.dt);
    if (contacts.length === 0) return [];
    const respond = this.responseTo(
      (i, j) => (this.mass(i, j) * (1 + density / this.bodies[Math.floor(i / 6)].options.density!)) / tau,
    );
    const unopposed = respond(this.contactLoad).map((change, i) => velocities[i] - change);
    const pushes = contacts.map((contact) => {
      const change = respond(addAlong(new Float64Array(this.size), contact, 1));
      return { contact, change, yielding: along(contact, change), force: 0 };
    });
    const most = pushes.reduce((greatest, { yielding }) => Math.max(greatest, yielding), 0);
    // A wall along which a body slides, or a freedom that is locked, leaves a contact nothing to act on.
    const able = pushes.filter(({ yielding }) => yielding > 1e-4 * most);
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (const push of able) {
        const more = Math.max(
          (push.contact.least - along(push.contact, unopposed)) / push.yielding,
          -push.force,
        );
        push.force += more;
        if (more !== 0) for (const i of this.freedoms) unopposed[i] += more * push.change[i];
      }
    }
    return able
      .filter(({ force }) => force > 0)
      .map(({ contact, yielding }) => ({ contact: { ...contact, least: along(contact, unopposed) }, strength: STIFFNESS / yielding }));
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
