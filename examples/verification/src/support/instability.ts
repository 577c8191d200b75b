/** Small waves on a flat front, seeded by their shape alone and measured on the markers of the cut-cell solver. */
import { CutCells } from "@isofront/cut-cell";
import type { GridField } from "@isofront/grid";
import type { Case, Simulation } from "@isofront/kernel";
import { withSimulation } from "./simulate.js";

const SAMPLES = 80;

/** The height and the phase of one Fourier mode of the front. */
export interface Wave {
  readonly amplitude: number;
  readonly phase: number;
}

/** Prepares to measure the modes with so many waves across the domain, from the markers on its vertical grid lines. */
export function watchWaves(simulation: Simulation, counts: readonly number[]): () => Wave[] {
  const [inside] = simulation.interface!.regions;
  const field = inside.distance() as GridField & { levels?: GridField[] };
  const distance = field.levels?.at(-1) ?? field;
  const { bounds, spacing, cells } = distance.mesh;
  const cut = new CutCells(distance);
  return () => {
    inside.distance();
    cut.update();
    const heights = new Map<number, number>();
    for (const { place } of cut.markers) {
      const line = (place[0] - bounds.min[0]) / spacing[0];
      if (Math.abs(line - Math.round(line)) < 1e-9) heights.set(Math.round(line) % cells[0], place[1]);
    }
    if (heights.size !== cells[0]) throw new Error("The front does not cross every vertical line.");
    return counts.map((count) => {
      const [even, odd] = [Math.cos, Math.sin].map((part) =>
        [...heights].reduce((sum, [line, y]) => sum + y * part((2 * Math.PI * count * line) / cells[0]), 0),
      );
      return { amplitude: (2 * Math.hypot(even, odd)) / cells[0], phase: Math.atan2(odd, even) };
    });
  };
}

/** What a run did to the longest wave. */
export interface Growth {
  /** The slopes of the straight lines through ln ε and through the place of the crest, from the start of the window on. */
  readonly growthRate: number;
  readonly waveSpeed: number;
  /** ε at the end over ε at the start. */
  readonly gain: number;
}

export function measureGrowth(
  description: Case,
  window: readonly [from: number, end: number],
): Promise<Growth> {
  const [from, end] = window;
  return withSimulation({ ...description, time: { end } }, (simulation) => {
    const look = watchWaves(simulation, [1]);
    const { min, max } = simulation.mesh.bounds;
    const [first] = look();
    const samples: { time: number; size: number; turns: number }[] = [];
    let [last, turns, due] = [first, 0, from];
    while (!simulation.finished) {
      simulation.step();
      if (simulation.time < due && !simulation.finished) continue;
      const [wave] = look();
      const turn = (wave.phase - last.phase) / (2 * Math.PI);
      [last, turns, due] = [wave, turns + turn - Math.round(turn), due + (end - from) / SAMPLES];
      samples.push({ time: simulation.time, size: Math.log(wave.amplitude), turns });
    }
    const middle = samples.reduce((sum, { time }) => sum + time, 0) / samples.length;
    const slope = (name: "time" | "size" | "turns"): number =>
      samples.reduce((sum, sample) => sum + (sample.time - middle) * sample[name], 0);
    return {
      growthRate: slope("size") / slope("time"),
      waveSpeed: ((max[0] - min[0]) * slope("turns")) / slope("time"),
      gain: last.amplitude / first.amplitude,
    };
  });
}
