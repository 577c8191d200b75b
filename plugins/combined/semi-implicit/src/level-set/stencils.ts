import { faceGradient } from "@isofront/grid";
import { helper, input, maximum, optional, output, scalar, stencil, type Input } from "@isofront/stencil";

/** g = √(|∇φ|² + ε²) on the low faces. */
export const findSlopes = stencil(
  "semiImplicit.slopes",
  { faceGradient, h: [scalar], epsilon: scalar, phi: input, slopes: [output] },
  ({ faceGradient, axes, h, epsilon, phi, slopes }) => {
    for (const a of axes)
      slopes[a].set(Math.sqrt(faceGradient(phi, a, h).reduce((sum, g) => sum + g * g, epsilon ** 2)));
  },
);

/** The metric and the motion. The velocity is at faces, and the other terms at cells. */
const terms = {
  h: [scalar],
  cellWeight: scalar,
  faceWeights: [input],
  slopes: [input],
  velocity: optional([input]),
  normalSpeed: optional(input),
  curvature: optional(scalar),
} as const;

interface Terms {
  readonly h: readonly number[];
  readonly cellWeight: number;
  readonly faceWeights: readonly Input[];
  readonly slopes: readonly Input[];
  readonly velocity: readonly Input[] | undefined;
  readonly normalSpeed: Input | undefined;
  readonly curvature: number | undefined;
}

/** What one face of a cell adds to its equation, as multiples of the rise of φ across that face. */
interface Face {
  readonly rise: number;
  /** By curvature, over |∇φ|. */
  readonly smoothing: number;
  /** By the normal speed, over |∇φ|. Positive where the front comes in. */
  readonly spreading: number;
  /** By the velocity. Positive where it comes in. */
  readonly carrying: number;
}

/** The speed at a face. The harmonic mean lets nothing into or out of a cell whose speed is 0. */
function harmonicMean(first: number, second: number): number {
  return first * second > 0 ? (2 * first * second) / (first + second) : 0;
}

/** The faces of a cell, low then high along each axis. */
const facesOf = helper(
  { harmonicMean },
  ({ harmonicMean }) =>
    (
      { h, cellWeight, faceWeights, slopes, velocity, normalSpeed, curvature = 0 }: Terms,
      phi: Input,
    ): Face[] =>
      h.flatMap((spacing, a) =>
        [0, 1].map((high) => {
          const side = 2 * high - 1;
          const area = faceWeights[a].at(a, high) / cellWeight / spacing;
          const [rise, inverse] = [phi.at(a, side) - phi.here, 1 / slopes[a].at(a, high)];
          const speed = normalSpeed ? harmonicMean(normalSpeed.here, normalSpeed.at(a, side)) : 0;
          const conductance = (area * inverse) / spacing;
          return {
            rise,
            smoothing: conductance * curvature,
            spreading: -conductance * speed * rise * inverse,
            carrying: velocity ? (-side * area * velocity[a].at(a, high)) / 2 : 0,
          };
        }),
      ),
);

/** One over the mean slope of a cell's faces. */
function flatnessOf(slopes: readonly Input[]): number {
  return (2 * slopes.length) / slopes.reduce((sum, slope, a) => sum + (slope.here + slope.at(a, 1)), 0);
}

/** The explicit half of a step: φ after the outflow of the velocity, and the rest of the old terms over |∇φ|. */
export const beginStep = stencil(
  "semiImplicit.begin",
  {
    facesOf,
    flatnessOf,
    terms,
    dt: scalar,
    phi: input,
    old: { carried: output, terms: output, flatness: output },
  },
  ({ facesOf, flatnessOf, terms, dt, phi, old }) => {
    const faces = facesOf(terms, phi);
    old.carried.set(
      faces.reduce((sum, { carrying, rise }) => sum + dt * Math.min(carrying, 0) * rise, phi.here),
    );
    old.terms.set(
      faces.reduce((sum, face) => sum + (Math.min(face.spreading, 0) + face.smoothing) * face.rise, 0),
    );
    old.flatness.set(flatnessOf(terms.slopes));
  },
);

/**
 * Adds to the explicit half what third-order upwinding has beyond central differences: C (δ³/6 − δ⁴/12). Without it the
 * ridges of a distance shed ripples, which fall behind and cross the front. Both terms are capped, so that no mode grows
 * at any step: the fourth difference by the shortest wave, and the third, by long ones, at 1/C of the fourth.
 */
export const dampRipples = stencil(
  "semiImplicit.damp",
  { h: [scalar], dt: scalar, inner: [input], velocity: [input], phi: input, carried: output },
  ({ axes, h, dt, inner, velocity, phi, carried }) => {
    const courants = axes.map((a) => (dt * (velocity[a].here + velocity[a].at(a, 1))) / (2 * h[a]));
    const lead =
      1 /
      Math.max(
        0.5,
        courants.reduce((sum, courant) => sum + Math.abs(courant), 0),
      );
    const added = (a: number): number => {
      const third = (phi.at(a, 2) - phi.at(a, -2)) / 2 - (phi.at(a, 1) - phi.at(a, -1));
      const fourth = phi.at(a, -2) + phi.at(a, 2) - 4 * (phi.at(a, -1) + phi.at(a, 1)) + 6 * phi.here;
      const weight =
        inner[a].here * inner[a].at(a, 1) * Math.min(Math.abs(courants[a]) / 12, 1 / (12 * axes.length));
      return weight * ((courants[a] > 0 ? lead : -lead) * third - fourth);
    };
    carried.set(axes.reduce((value, a) => value + added(a), carried.here));
  },
);

/**
 * The equation of each cell, with its coefficients from the latest iterate: diagonal · φ − Σ weights · neighbours = right.
 * `held` is the diagonal without the curvature.
 */
export const linearise = stencil(
  "semiImplicit.linearise",
  {
    facesOf,
    flatnessOf,
    terms,
    dt: scalar,
    phi: input,
    old: { carried: scalar, terms: scalar, flatness: scalar },
    equation: { weights: [output], diagonal: output, right: output },
    held: optional(output),
  },
  ({ facesOf, flatnessOf, terms, dt, phi, old, equation, held }) => {
    const flatness = old.flatness + flatnessOf(terms.slopes);
    let [moving, smoothing] = [flatness / dt, 0];
    facesOf(terms, phi).forEach((face, n) => {
      const inflow = Math.max(face.spreading, 0) + flatness * Math.max(face.carrying, 0);
      equation.weights[n].set(inflow + face.smoothing);
      moving += inflow;
      smoothing += face.smoothing;
    });
    equation.diagonal.set(moving + smoothing);
    equation.right.set((flatness / dt) * old.carried + old.terms);
    held?.set(moving);
  },
);

const equation = { weights: [scalar], diagonal: scalar, right: scalar } as const;

/** What a cell's equation makes of its neighbours: diagonal · φ, if it holds. */
function pull({ weights, right }: { weights: readonly number[]; right: number }, phi: Input): number {
  return weights.reduce((sum, weight, n) => sum + weight * phi.at(Math.floor(n / 2), 2 * (n % 2) - 1), right);
}

/** Half a sweep of Gauss-Seidel: the cells of one colour of a chessboard take the value that their equation gives. */
export const relax = stencil(
  "semiImplicit.relax",
  { pull, colour: scalar, equation, from: input, to: output },
  ({ pull, axes, index, colour, equation, from, to }) => {
    const half = axes.reduce((sum, a) => sum + index[a], colour) / 2;
    to.set(half === Math.floor(half) ? pull(equation, from) / equation.diagonal : from.here);
  },
);

/** The conductances of the curvature term, which is symmetric once each equation is divided by its coefficient. */
export const findConductance = stencil(
  "semiImplicit.conductance",
  { h: [scalar], faceWeights: [scalar], reach: [scalar], slopes: [scalar], conductance: [output] },
  ({ axes, h, faceWeights, reach, slopes, conductance }) => {
    for (const a of axes)
      conductance[a].set((Math.min(reach[a], 1) * faceWeights[a]) / (slopes[a] * h[a] ** 2));
  },
);

/** The Poisson problem for a correction. Where the coefficient of curvature is 0, a tiny one leaves the diagonal alone. */
export const poseCorrection = stencil(
  "semiImplicit.correction",
  {
    pull,
    h: [scalar],
    dt: scalar,
    cellWeight: scalar,
    curvature: scalar,
    equation,
    phi: input,
    diagonal: output,
    rightSide: output,
    correction: output,
  },
  ({ pull, h, dt, cellWeight, curvature, equation, phi, diagonal, rightSide, correction }) => {
    const scale = cellWeight / Math.max(curvature, (1e-3 * Math.min(...h) ** 2) / dt);
    rightSide.set(scale * (pull(equation, phi) - equation.diagonal * phi.here));
    diagonal.set(scale * diagonal.here);
    correction.set(0);
  },
);

/** The greatest change of φ since it was last kept. Beyond `reach` from the front it counts for less. */
export const measureChange = stencil(
  "semiImplicit.change",
  { reach: scalar, phi: scalar, kept: output, change: maximum },
  ({ reach, phi, kept, change }) => {
    change.add(Math.abs(phi - kept.here) / Math.max(1, Math.abs(phi) / reach));
    kept.set(phi);
  },
);

/** In the cells beside the front: how many cells it may cross per time, and how fast its curvature changes it. */
export const measureFront = stencil(
  "semiImplicit.front",
  { facesOf, terms, phi: input, crossing: maximum, shrinking: maximum },
  ({ facesOf, axes, terms, phi, crossing, shrinking }) => {
    const faces = facesOf({ ...terms, curvature: 1 }, phi);
    // Along cells that it cannot enter, the front has corners that stay where they are.
    const own = terms.normalSpeed;
    const isHeld = axes.reduce(
      (held, a) => held || (own?.here !== 0 && own !== undefined && own.at(a, -1) * own.at(a, 1) === 0),
      false,
    );
    const isBeside =
      !isHeld && faces.reduce((found, { rise }) => found || phi.here + rise < 0 !== phi.here < 0, false);
    const total = (term: (face: Face) => number): number =>
      isBeside ? faces.reduce((sum, face) => sum + term(face) * face.rise, 0) : 0;
    const bend = total(({ smoothing }) => smoothing);
    // A normal speed may hold a sharp bend still.
    const pulled = (terms.curvature ?? 0) * bend;
    const speed = Math.min(Math.abs(pulled), Math.abs(pulled + total(({ spreading }) => spreading) / 2));
    crossing.add(speed * Math.sqrt(terms.h.reduce((sum, h) => sum + 1 / h ** 2, 0)));
    shrinking.add(speed * Math.abs(bend));
  },
);
