/** A Fourier collocation solver for a viscous ideal gas on the periodic square [0, 2π]²: the baseline for smooth flow. */
import FFT from "fft.js";

/** Makes the derivative along an axis of the trigonometric interpolant of n × n values, x fastest. n is a power of two. */
export function spectralDerivative(n: number): (values: Float64Array, axis: number) => Float64Array {
  const fft = new FFT(n);
  const [line, modes] = [new Float64Array(2 * n), new Float64Array(2 * n)];
  return (values, axis) => {
    const [along, across] = axis === 0 ? [1, n] : [n, 1];
    const slopes = new Float64Array(n * n);
    // Two real lines make one complex one.
    for (let first = 0; first < n * across; first += 2 * across) {
      for (let i = 0; i < 2 * n; i++) line[i] = values[first + (i & 1) * across + (i >> 1) * along];
      fft.transform(modes, line);
      for (let m = 0; m < n; m++) {
        const k = 2 * m === n ? 0 : 2 * m < n ? m : m - n;
        const real = modes[2 * m];
        modes[2 * m] = -k * modes[2 * m + 1];
        modes[2 * m + 1] = k * real;
      }
      fft.inverseTransform(line, modes);
      for (let i = 0; i < 2 * n; i++) slopes[first + (i & 1) * across + (i >> 1) * along] = line[i];
    }
    return slopes;
  };
}

/** Density, the two velocities and pressure, each as n × n values. */
export type PeriodicFlow = readonly Float64Array[];

export interface ViscousGas {
  readonly gamma: number;
  readonly viscosity: number;
  readonly prandtl: number;
}

/**
 * Advances a flow in conservation form, by equal steps of the classical Runge-Kutta method.
 * Weakness: nothing is filtered or dealiased, so it rings at a shock that the grid does not resolve.
 */
export function advanceSpectrally(
  start: PeriodicFlow,
  { gamma, viscosity, prandtl }: ViscousGas,
  duration: number,
  steps: number,
): PeriodicFlow {
  const { length } = start[0];
  const derivative = spectralDerivative(Math.sqrt(length));
  const each = (value: (i: number) => number): Float64Array => {
    const values = new Float64Array(length);
    for (let i = 0; i < length; i++) values[i] = value(i);
    return values;
  };
  const flowOf = ([mass, x, y, energy]: readonly Float64Array[]): PeriodicFlow => [
    mass,
    each((i) => x[i] / mass[i]),
    each((i) => y[i] / mass[i]),
    each((i) => (gamma - 1) * (energy[i] - (x[i] * x[i] + y[i] * y[i]) / (2 * mass[i]))),
  ];
  const ratesOf = (held: readonly Float64Array[]): Float64Array[] => {
    const [density, u, v, pressure] = flowOf(held);
    const velocity = [u, v];
    const enthalpy = each((i) => ((gamma / (gamma - 1)) * pressure[i]) / density[i]);
    const slopes = velocity.map((part) => [derivative(part, 0), derivative(part, 1)]);
    const [alongX, alongY] = velocity.map((speed, a) => {
      const stress = [0, 1].map((b) =>
        each((i) => {
          const isotropic =
            a === b ? pressure[i] + (2 / 3) * viscosity * (slopes[0][0][i] + slopes[1][1][i]) : 0;
          return viscosity * (slopes[a][b][i] + slopes[b][a][i]) - isotropic;
        }),
      );
      const warming = derivative(enthalpy, a);
      return [
        held[1 + a],
        ...stress.map((part, b) => each((i) => speed[i] * held[1 + b][i] - part[i])),
        each(
          (i) =>
            speed[i] * held[3][i] -
            u[i] * stress[0][i] -
            v[i] * stress[1][i] -
            (viscosity / prandtl) * warming[i],
        ),
      ].map((flux) => derivative(flux, a));
    });
    return alongX.map((part, q) => each((i) => -part[i] - alongY[q][i]));
  };

  const [density, u, v, pressure] = start;
  const energy = each((i) => pressure[i] / (gamma - 1) + (density[i] * (u[i] ** 2 + v[i] ** 2)) / 2);
  let held = [density, each((i) => density[i] * u[i]), each((i) => density[i] * v[i]), energy];
  const dt = duration / steps;
  const ahead = (share: number, rates: readonly Float64Array[]): Float64Array[] =>
    held.map((part, q) => each((i) => part[i] + share * dt * rates[q][i]));
  for (let step = 0; step < steps; step++) {
    const first = ratesOf(held);
    const second = ratesOf(ahead(0.5, first));
    const third = ratesOf(ahead(0.5, second));
    const fourth = ratesOf(ahead(1, third));
    held = ahead(
      1 / 6,
      first.map((part, q) => each((i) => part[i] + 2 * (second[q][i] + third[q][i]) + fourth[q][i])),
    );
  }
  return flowOf(held);
}
