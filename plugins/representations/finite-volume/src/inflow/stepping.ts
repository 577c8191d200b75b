import { methods } from "@isofront/integrators";
import type { Field, Step } from "@isofront/kernel";
import type { UnstructuredMesh } from "@isofront/unstructured";
import { InflowScheme, type Drive } from "./scheme.js";

/** How the inflow-based scheme takes its steps. */
export interface InflowSettings {
  readonly stepping: "semi-implicit" | "explicit";
  /** The inner iterations of a semi-implicit step. */
  readonly iterations: number;
  /** Of a face in the inflow-based gradient: its area over its distance or, as published, one over its distance. */
  readonly weights: "area" | "distance";
}

/** @param driveAt - Takes the time of the motion, and that of the values which enter. */
export function prepareSteps(
  mesh: UnstructuredMesh,
  phi: Field,
  { stepping, iterations, weights }: InflowSettings,
  driveAt: (time: number, inflowTime: number) => Drive,
): (step: Step) => void {
  const scheme = new InflowScheme(mesh, weights);
  if (stepping === "semi-implicit")
    return ({ time, dt }) => scheme.advance(phi.values, driveAt(time + dt / 2, time + dt), dt, iterations);
  const rate = mesh.field("levelSet.rate");
  const evaluate = (time: number): void => scheme.findRate(phi.values, driveAt(time, time), rate.values);
  return methods.sspRk2.stepper({ state: [phi], rates: [rate], evaluate }).advance;
}

/** The options of `flowToDistance`. Times are lengths, since the speed is 1. */
export interface DistanceFlow extends Partial<InflowSettings> {
  readonly step: number;
  /** The distance from the front up to which the values settle. */
  readonly duration: number;
}

/**
 * Makes a field at cells a signed distance, by the bidirectional flow φ_t ± |∇φ| = ±1, with the sign of the field. Each
 * cell that has one of the other sign across a face is held, and must already have its distance. By default the steps are
 * semi-implicit, with one iteration.
 */
export function flowToDistance(
  mesh: UnstructuredMesh,
  phi: Field,
  { step, duration, ...settings }: DistanceFlow,
): void {
  const signs = Int8Array.from(phi.values, (value) => (value < 0 ? -1 : 1));
  const held = new Uint8Array(mesh.cellCount);
  mesh.neighbours.forEach((other, face) => {
    if (other >= 0 && signs[other] !== signs[mesh.owners[face]]) held[other] = held[mesh.owners[face]] = 1;
  });
  const drive = { velocity: [], normalSpeed: new Float64Array(mesh.faceCount).fill(1), signs, held };
  const advance = prepareSteps(
    mesh,
    phi,
    { stepping: "semi-implicit", iterations: 1, weights: "area", ...settings },
    () => drive,
  );
  for (let n = 0; n < duration / step - 1e-9; n++) advance({ time: n * step, dt: step });
}
