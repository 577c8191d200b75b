import type { Hamiltonian } from "@isofront/distance";
import { bending, bindMetricBending, derivativeBy, godunov, oneSided } from "@isofront/distance/internal";
import type { GridField, GridMotion } from "@isofront/grid";
import { upwindValues, type Reconstruction, type Scheme } from "@isofront/schemes";
import {
  fixed,
  input,
  optional,
  output,
  scalar,
  stencil,
  type BoxList,
  type Call,
  type Source,
} from "@isofront/stencil";

const terms = {
  oneSided,
  godunov,
  bending,
  h: [scalar],
  radius: optional(scalar),
  phi: input,
  velocity: optional([scalar]),
  normalSpeed: optional(scalar),
  curvature: optional(scalar),
  rate: output,
} as const;

/**
 * ∂φ/∂t = −u·∇φ − F|∇φ| + bκ|∇φ| (Osher and Sethian, 1988): upwind, Godunov and central differences in turn, the
 * first two by HJ-WENO5. Weakness: it is not conservative, so features near the size of a cell lose volume.
 */
export const levelSetRate = stencil(
  "levelSet.rate",
  terms,
  ({ oneSided, godunov, bending, axes, h, radius, phi, velocity, normalSpeed, curvature, rate }) => {
    let change = 0;
    if (velocity !== undefined) {
      for (const a of axes) change -= velocity[a] * oneSided(phi, a, h[a], velocity[a] > 0);
    }
    if (normalSpeed !== undefined) {
      const derivatives = axes.map((a) => [oneSided(phi, a, h[a], true), oneSided(phi, a, h[a], false)]);
      change -= normalSpeed * godunov(derivatives, normalSpeed > 0);
    }
    if (curvature !== undefined) change += curvature * bending(phi, axes, h, radius).mean;
    rate.set(change);
  },
);

/** The same rate, with the one-sided derivatives of any scheme. */
function rateBy(scheme: Scheme, hamiltonian = godunov): typeof levelSetRate {
  return { ...levelSetRate, signature: { ...terms, oneSided: derivativeBy(scheme), godunov: hamiltonian } };
}

const reconstructFaces = stencil(
  "levelSet.faceValues",
  {
    upwindValues,
    reconstruct: fixed<Reconstruction>(),
    reach: fixed<number>(),
    axis: fixed<number>(),
    h: scalar,
    dt: optional(scalar),
    speed: scalar,
    phi: input,
    face: output,
  },
  ({ upwindValues, reconstruct, reach, axis, h, dt, speed, phi, face }) => {
    const means = upwindValues(phi, axis, speed, reach);
    face.set(reconstruct(means, dt === undefined ? 0 : (Math.abs(speed) * dt) / h));
  },
);

/** −∇·(uφ) + φ∇·u. The second term is zero in a solenoidal flow; in any other it keeps φ constant along paths. */
const differenceFluxes = stencil(
  "levelSet.fluxes",
  { h: [scalar], velocity: [input], faces: [input], phi: scalar, others: scalar, rate: output },
  ({ axes, h, velocity, faces, phi, others, rate }) => {
    const flux = (a: number, high: number): number => velocity[a].at(a, high) * (faces[a].at(a, high) - phi);
    rate.set(axes.reduce((change, a) => change - (flux(a, 1) - flux(a, 0)) / h[a], others));
  },
);

/** The terms of a motion, ready to be bound. */
export type MotionTerms = Pick<GridMotion, "velocity" | "normalSpeed" | "curvature">;

/** The calls that set `rate` to ∂φ/∂t. The motion has its velocity where the scheme's form takes it. */
export function bindRate(
  scheme: Scheme,
  { velocity, normalSpeed, curvature }: MotionTerms,
  { phi, rate, dt, boxes }: { phi: GridField; rate: GridField; dt: Source; boxes: BoxList | undefined },
  hamiltonian?: Hamiltonian,
): Call[] {
  const grid = phi.mesh;
  const h = grid.widths;
  // A sphere has the curvature of a cylinder of half its radius.
  const radius =
    grid.metric === "spherical" ? grid.table(0, (i) => Math.abs(grid.coordinate(0, i)) / 2) : grid.radius;
  const common = { h, radius, phi, normalSpeed, curvature, rate };
  if (scheme.form === "hamilton-jacobi" || !velocity) {
    const plain = grid.bind(rateBy(scheme, hamiltonian), { ...common, velocity }, boxes);
    return curvature === undefined ? [plain] : [plain, ...bindMetricBending(phi, rate, curvature)];
  }
  const faces = grid.field("distance.faces", { location: "faces" }).components;
  const { reconstruct, reach, singleStep } = scheme;
  const hasOthers = normalSpeed !== undefined || curvature !== undefined;
  return [
    ...faces.map((face, axis) =>
      grid.bind(
        reconstructFaces,
        {
          reconstruct,
          reach,
          axis,
          h: grid.spacing[axis],
          dt: singleStep ? dt : undefined,
          speed: velocity[axis],
          phi,
          face,
        },
        grid.boxesFor(face.staggered),
      ),
    ),
    ...(hasOthers ? [grid.bind(rateBy(scheme, hamiltonian), { ...common, velocity: undefined })] : []),
    grid.bind(differenceFluxes, { h, velocity, faces, phi, others: hasOthers ? rate : 0, rate }),
  ];
}
