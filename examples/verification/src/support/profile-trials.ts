/** Runs of the non-local level set on a circle, and how their errors are measured. */
import type { Case, Simulation } from "@isofront/kernel";
import { enoInterpolate } from "@isofront/reconstruction";
import { read, withSimulation } from "./simulate.js";
import { atCells, rmsDifference } from "./values.js";

const TABLE_STEP = 1e-3;

/** The profile at rest, Φ′ = 2√ψ in thicknesses, integrated here apart from the plugin's own series. */
const PROFILE = ((): number[] => {
  const energy = (c: number): number => c * Math.log(c) + (1 - c) * Math.log(1 - c) + 3 * c * (1 - c);
  const well = (phi: number): number => energy(0.5 + 0.42927982 * phi) - energy(0.92927982);
  const slope = (phi: number): number => (phi < 1 ? 2 * Math.sqrt(Math.max(well(phi), 0) / well(0)) : 0);
  const table = [0];
  for (let phi = 0; table.length < 4 / TABLE_STEP; table.push(phi))
    phi += TABLE_STEP * slope(phi + (TABLE_STEP * slope(phi)) / 2);
  return table;
})();

function restProfile(depth: number): number {
  const place = Math.min(Math.abs(depth) / TABLE_STEP, PROFILE.length - 2);
  const below = Math.floor(place);
  return Math.sign(depth) * (PROFILE[below] + (place - below) * (PROFILE[below + 1] - PROFILE[below]));
}

/** A run in the square of side 1 about the origin. By default, half a turn of a circle. */
export interface Trial {
  readonly cells: number;
  readonly options?: object;
  readonly thickness?: number;
  readonly motion?: object;
  readonly time?: Partial<Case["time"]>;
  readonly startRadius?: number;
  /** The thickness of the first profile, if that is not at rest. */
  readonly startThickness?: number;
  /** Where the centre ends. */
  readonly centre?: number;
}

export interface Result {
  /** The relative L² error of φ. */
  readonly field: number;
  /** The greatest radial error of the front, on 36 rays. */
  readonly contour: number;
  /** On those rays, the slope at the front that is farthest from 2/e. */
  readonly slope: number;
  readonly values: Float64Array;
  readonly mobilities: number[];
  readonly profileError: number;
}

export const RADIUS = 0.125;
const MIRRORS = { symmetry: ["xmin", "xmax", "ymin", "ymax"] };

function measure(
  simulation: Simulation,
  { cells, thickness = 0.1, centre = 0.25 }: Trial,
): Omit<Result, "mobilities"> {
  const values = read(simulation, "profile");
  const exact = atCells(simulation.mesh, (x, y) =>
    restProfile((Math.hypot(x - centre, y) - RADIUS) / thickness),
  );
  // With so great a bias, it is the centred polynomial of degree 7. Rows and columns are mirrored at their ends.
  const along = (at: (index: number) => number, x: number): number => {
    const place = (x + 0.5) * cells - 0.5;
    const near = Array.from({ length: 14 }, (_, n) => Math.floor(place) - 6 + n);
    const line = near.map((i) => at(i < 0 ? -1 - i : Math.min(i, 2 * cells - 1 - i)));
    return enoInterpolate(line, place - near[0], 7, 1e200);
  };
  const rays = Array.from({ length: 36 }, (_, n) => {
    const [c, s] = [Math.cos((n * Math.PI) / 18), Math.sin((n * Math.PI) / 18)];
    const phi = (r: number): number =>
      along((j) => along((i) => values[i + cells * j], centre + r * c), r * s);
    const slopeAt = (r: number): number => (phi(r + 1e-5) - phi(r - 1e-5)) / 2e-5;
    let [low, high] = [RADIUS / 2, 1.5 * RADIUS];
    while (high - low > 1e-7) {
      if (phi((low + high) / 2) < 0) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    return { error: Math.abs(low - RADIUS), slope: slopeAt(low) };
  });
  const off = (slope: number): number => Math.abs(slope - 2 / thickness);
  return {
    field:
      rmsDifference(values, exact) /
      rmsDifference(
        exact,
        exact.map(() => 0),
      ),
    contour: Math.max(...rays.map(({ error }) => error)),
    slope: rays.map(({ slope }) => slope).reduce((far, slope) => (off(slope) <= off(far) ? far : slope)),
    values,
    profileError: simulation.diagnostics().profileError!,
  };
}

export function run(trial: Trial): Promise<Result> {
  const {
    cells,
    options = {},
    thickness = 0.1,
    motion = { velocity: ["-y", "x"] },
    startRadius = RADIUS,
    startThickness,
  } = trial;
  const shape = { circle: { center: [-0.25, 0], radius: startRadius } };
  const description = {
    mesh: { type: "grid", min: [-0.5, -0.5], max: [0.5, 0.5], cells: [cells, cells] },
    interface: {
      type: "non-local-level-set",
      shape,
      thickness,
      mobility: 1,
      ...("type" in options ? {} : MIRRORS),
      ...options,
    },
    physics: [{ type: "prescribed-motion", ...motion }],
    time: { end: Math.PI, ...trial.time },
  };
  return withSimulation(description, (simulation) => {
    if (startThickness) {
      const wider = atCells(simulation.mesh, (x, y) =>
        restProfile((Math.hypot(x + 0.25, y) - RADIUS) / startThickness),
      );
      simulation.mesh.write(simulation.field("profile"), wider);
    }
    const mobilities = [];
    while (!simulation.finished) {
      simulation.step();
      if ("mobilityControl" in options) mobilities.push(simulation.diagnostics().mobility!);
    }
    return { ...measure(simulation, trial), mobilities };
  });
}
