import { InputError } from "@isofront/kernel";

/** A fluid below or above a flat interface. */
export interface Layer {
  readonly density: number;
  /** The dynamic viscosity, above 0. */
  readonly viscosity: number;
}

/** A small wave on the interface y = 0 between two fluids. */
export interface LayeredWave<L extends Layer = Layer> {
  /** 2π over the wavelength. */
  readonly wavenumber: number;
  readonly lower: L;
  readonly upper: L;
  /** The acceleration towards the lower fluid. 0 by default. */
  readonly gravity?: number;
  readonly surfaceTension?: number;
}

/** Refuses a wave whose numbers make no sense. */
export function checkWave<L extends Layer>(wave: LayeredWave<L>, keys: readonly (keyof L & string)[]): void {
  const insist = (holds: boolean, what: string, value: unknown, path: string[]): void => {
    if (!holds || !Number.isFinite(value))
      throw new InputError(`expected ${what}; got ${String(value)}`, path);
  };
  const { wavenumber, gravity = 0, surfaceTension = 0 } = wave;
  insist(wavenumber > 0, "a number above 0", wavenumber, ["wavenumber"]);
  insist(true, "a number", gravity, ["gravity"]);
  insist(surfaceTension >= 0, "a number of at least 0", surfaceTension, ["surfaceTension"]);
  for (const name of ["lower", "upper"] as const)
    for (const key of keys)
      insist(Number(wave[name][key]) > 0, "a number above 0", wave[name][key], [name, key]);
}
