import { kind } from "@isofront/kernel";
import type { Input } from "@isofront/stencil";
import { z } from "zod";

/**
 * Finds the value at a face from the means of the 2 · reach cells around it, listed from the upwind end.
 * `courant` is |u|·dt/h for a single-step scheme, and 0 for any other. It is compiled as part of a stencil.
 */
export type Reconstruction = (means: readonly number[], courant: number) => number;

/** A way to difference advection. */
export interface Scheme {
  /**
   * `hamilton-jacobi` reconstructs ∂φ/∂x at a cell from the slopes around it, and takes the velocity there.
   * `flux` reconstructs φ at faces, and takes the velocity at those.
   */
  readonly form: "hamilton-jacobi" | "flux";
  /** How many cells it looks to each side, and so the layers of ghosts. */
  readonly reach: number;
  readonly reconstruct: Reconstruction;
  /** A shorter formula that holds for the slopes of a distance, which are near 1 in any units. */
  readonly reconstructSlopes?: Reconstruction;
  /** The Courant number is stable up to the integrator's limit on the imaginary axis, divided by this. */
  readonly stiffness: number;
  /** Whether it is complete in time by itself, and so takes one Euler step whatever the integrator. */
  readonly singleStep?: boolean;
  /** Whether its slopes lean upwind enough for Godunov's flux, which a normal speed needs. */
  readonly servesNormalSpeed: boolean;
}

/** The kind of the `scheme` option of whatever is carried by a flow: a level set, a velocity or a scalar. */
export const SCHEME = kind<Scheme>("advection-scheme", "Differences advection", { distributes: true });

/** The option of the schemes that come in both forms. */
export const form = z
  .enum(["hamilton-jacobi", "flux"])
  .default("hamilton-jacobi")
  .describe("Whether slopes are reconstructed at cells, or values at faces.");

/** The values around the low face along an axis, as a `Reconstruction` takes them. Stencils may call it. */
export function upwindValues(field: Input, axis: number, speed: number, reach: number): number[] {
  const values = [];
  for (let k = -reach; k < reach; k++) values.push(speed > 0 ? field.at(axis, k) : field.at(axis, -1 - k));
  return values;
}
