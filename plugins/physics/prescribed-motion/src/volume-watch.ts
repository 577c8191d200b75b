/** Warns if a front loses or gains volume in a given velocity that keeps it. */
import {
  valueAt,
  type Formula,
  type Measures,
  type Mesh,
  type Participant,
  type Point,
  type Region,
  type TimeSettings,
  type Warnings,
} from "@isofront/kernel";

const ALLOWED_DRIFT = 0.05;
/** A region is measured so often in the time that the flow takes to cross the domain, or in the time so far. */
const LOOKS = 5;
/** The velocity is sampled at so many points along each axis, by dimension, and at these shares of the run. */
const SAMPLES = [33, 13, 7];
const MOMENTS = [0, 0.381966, 0.763932, 1];

type Velocity = readonly (number | Formula)[];

/** What samples show of a velocity. */
interface Survey {
  readonly keepsVolume: boolean;
  /** The greatest speed along each axis. */
  readonly speeds: number[];
  /** Whether it passes the sides across each axis, other than to come back in. */
  readonly isOpen: boolean[];
}

function survey(
  velocity: Velocity,
  { bounds, metric, periodic }: Mesh,
  { start, end }: TimeSettings,
): Survey {
  const sides = bounds.max.map((high, a) => high - bounds.min[a]);
  const count = SAMPLES[sides.length - 1];
  const revolutions = metric === "spherical" ? 2 : Number(metric === "axisymmetric");
  const speeds = sides.map(() => 0);
  const leaks = sides.map(() => 0);
  // A short difference finds a slight divergence, and a long one a jump between the samples.
  const probes = [1e-5, 0.5 / count].map((step) => ({ step, divergence: 0, gradient: 0 }));
  for (const time of MOMENTS.map((share) => start + share * (end - start))) {
    const at = (a: number, point: Point, along: number, x: number): number =>
      valueAt(velocity[a], point.with(along, x), time);
    for (let n = 0; n < count ** sides.length; n++) {
      const point = sides.map(
        (side, a) => bounds.min[a] + (side * ((Math.floor(n / count ** a) % count) + 0.5)) / count,
      );
      sides.forEach((_, a) => {
        const [low, here, high] = [bounds.min[a], point[a], bounds.max[a]].map((x) => at(a, point, a, x));
        speeds[a] = Math.max(speeds[a], ...[low, here, high].map(Math.abs));
        leaks[a] = Math.max(leaks[a], ...(periodic?.[a] ? [high - low] : [low, high]).map(Math.abs));
      });
      for (const probe of probes) {
        const slope = (a: number, along: number): number => {
          const h = probe.step * sides[along];
          return (at(a, point, along, point[along] + h) - at(a, point, along, point[along] - h)) / (2 * h);
        };
        const terms = [
          ...sides.map((_, a) => slope(a, a)),
          revolutions && (revolutions * at(0, point, 0, point[0])) / point[0],
        ];
        probe.divergence = Math.max(probe.divergence, Math.abs(terms.reduce((sum, term) => sum + term)));
        probe.gradient = Math.max(probe.gradient, ...terms.map(Math.abs));
      }
    }
  }
  const roundOff = 1e-9 * Math.max(...speeds.map((speed, a) => speed / sides[a]));
  const [short, long] = probes.map(({ divergence, gradient }) => divergence / (gradient + roundOff || 1));
  return {
    keepsVolume: short < 1e-4 && long < 0.3,
    speeds,
    isOpen: leaks.map((leak, a) => leak > 1e-9 * speeds[a]),
  };
}

/** What a watch needs. The getters work from the start on. */
export interface WatchSetting {
  readonly mesh: Mesh;
  readonly time: TimeSettings;
  readonly warnings: Warnings;
  /** Those that nothing else moves. */
  regions(): readonly Region[];
}

/** Measures the regions now and then, until one comes near a side by which it could leave. */
export function watchVolume(
  velocity: Velocity,
  { mesh, time: settings, warnings, regions }: WatchSetting,
): Participant {
  let found: Survey | undefined;
  let initial: number[] = [];
  let nextLook = Infinity;

  /** How long the region cannot reach an open side for. */
  const timeToSide = ({ min, max }: Measures, { speeds, isOpen }: Survey): number => {
    const { bounds, cellCount, dimension } = mesh;
    const times = speeds.map((speed, a) => {
      if (!isOpen[a] || !min || !max) return Infinity;
      const gap = Math.min(min[a] - bounds.min[a], bounds.max[a] - max[a]);
      return gap > (bounds.max[a] - bounds.min[a]) / cellCount ** (1 / dimension) ? gap / (2 * speed) : 0;
    });
    return Math.min(...times);
  };

  const look = (time: number): void => {
    const measured = regions().map((region) => region.measures());
    const safe = Math.min(...measured.map((each) => timeToSide(each, found!)));
    // Looks lie further apart as the run goes on, and do not depend on its end, which may yet be moved.
    const crossing = Math.min(
      ...found!.speeds.map((speed, a) => (mesh.bounds.max[a] - mesh.bounds.min[a]) / speed),
    );
    nextLook = safe > 0 ? time + Math.min(safe, Math.max(crossing, time - settings.start) / LOOKS) : Infinity;
    if (safe > 0) regions().forEach(({ name }, n) => judge(name, measured[n].volume / initial[n] - 1));
  };

  const judge = (name: string, drift: number): void => {
    if (!(Math.abs(drift) > ALLOWED_DRIFT && Number.isFinite(drift))) return;
    const change =
      drift === -1 ? "vanished" : `${drift > 0 ? "gained" : "lost"} over ${100 * ALLOWED_DRIFT}% of it`;
    warnings.raise({
      id: `volume drift of ${name}`,
      what: `the velocity keeps volume, and "${name}" has ${change}`,
      cure: "Use more cells, or an interface that conserves volume, such as volume-of-fluid.",
    });
  };

  return {
    start(time) {
      found = regions().length > 0 ? survey(velocity, mesh, settings) : undefined;
      if (!found?.keepsVolume) return;
      initial = regions().map((region) => region.measures().volume);
      look(time);
    },
    afterStep({ time, dt }) {
      if (time + dt >= nextLook) look(time + dt);
      else if (nextLook < Infinity && time + dt >= settings.end - 1e-9 * dt) {
        regions().forEach((region, n) => judge(region.name, region.measures().volume / initial[n] - 1));
      }
    },
    state: {
      save: () => ({ nextLook }),
      // A checkpoint of an earlier release does not tell whether the front has crossed a side.
      upgrade: ({ fields, values }) => ({ fields, values: { nextLook: Infinity, ...values } }),
      restore: (saved) => void (nextLook = found?.keepsVolume ? (saved.nextLook as number) : Infinity),
    },
  };
}
