/** BDF2 is stable while a step is under 2.4 times the last. This is the growth that is allowed. */
export const BDF2_GROWTH = 1.5;

/** An implicit diffusion is stable at any step. It spreads as the root of the time, so it is accurate at a share of the time gone by. */
export function diffusionStep(cellTime: number, elapsed: number): number {
  return Math.max(cellTime, 0.1 * elapsed);
}

/** The time τ that a rate at the end of a step acts for in BDF2: 2/3 of an even step, and all of the first. */
export function bdf2Span(step: number, lastStep: number): number {
  return lastStep > 0 ? (step * (step + lastStep)) / (2 * step + lastStep) : step;
}
