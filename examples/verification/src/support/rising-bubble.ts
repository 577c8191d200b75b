import { openCase } from "@isofront/cli";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { atMost, withinShare, type Check } from "../checks.js";

export const BUBBLE_CASE = fileURLToPath(new URL("../../../cases/rising-bubble.yaml", import.meta.url));

/** Test case 1 of Hysing, Turek, Kuzmin, Parolini, Burman, Ganesan and Tobiska (2009), by their code MooNMD. */
export const PUBLISHED = { peakSpeed: 0.2417, centroid: 1.0818, circularity: 0.9013 };

/** What the benchmark compares. */
export interface BubbleFigures {
  readonly peakSpeed: number;
  readonly centroid: number;
  readonly circularity: number;
  /** The greatest relative change of the area, at any time. */
  readonly drift: number;
}

/** Reads the figures from the diagnostics that a run left in a folder. */
export function bubbleFigures(folder: string): BubbleFigures {
  const [names, ...rows] = fs
    .readFileSync(path.join(folder, "diagnostics.csv"), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const column = (name: string): number[] => rows.map((row) => parseFloat(row[names.indexOf(name)]));
  const [areas, perimeters] = [column("volume"), column("surface")];
  return {
    peakSpeed: Math.max(...column("meanVelocityY")),
    centroid: column("centroidY").at(-1)!,
    circularity: Math.min(...areas.map((area, i) => (2 * Math.sqrt(Math.PI * area)) / perimeters[i])),
    drift: Math.max(...areas.map((area) => Math.abs(area / areas[0] - 1))),
  };
}

/** Runs the example case file with some changes, each as `key=value`. */
export async function runBubble(set: readonly string[]): Promise<BubbleFigures> {
  const outputDirectory = fs.mkdtempSync(path.join(os.tmpdir(), "isofront-bubble-"));
  try {
    const simulation = await openCase(BUBBLE_CASE, { set, outputDirectory });
    await simulation.run().finally(() => simulation.dispose());
    return bubbleFigures(outputDirectory);
  } finally {
    fs.rmSync(outputDirectory, { recursive: true });
  }
}

/** The bounds at 64 × 128, times a factor. */
export function bubbleChecks(
  { peakSpeed, centroid, circularity, drift }: BubbleFigures,
  factor = 1,
): Check[] {
  return [
    withinShare("peak rise speed", peakSpeed, PUBLISHED.peakSpeed, 0.01 * factor),
    withinShare("final centroid height", centroid, PUBLISHED.centroid, 0.004 * factor),
    withinShare("least circularity", circularity, PUBLISHED.circularity, 0.007 * factor),
    atMost("area drift, %", 100 * drift, 0.5 * factor, 0),
  ];
}
