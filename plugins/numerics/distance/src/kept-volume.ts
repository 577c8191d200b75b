/** What the representations that correct their volume share. */
import { InputError, termsOf, type Motion, type Warnings } from "@isofront/kernel";

/** Corrections are worth a warning once they add up to this share of the volume. */
const MUCH_CORRECTION = 0.1;

/**
 * Whether to keep the volume, given the option `keepVolume`.
 * @param obstacle - Why the representation cannot, if there is a reason beside the motion.
 */
export function keepsVolume(
  option: boolean | undefined,
  motions: readonly Motion[],
  obstacle?: string | false,
): boolean {
  const terms = termsOf(motions);
  const reason =
    obstacle ||
    ((terms.has("normalSpeed") || terms.has("curvature")) && "a motion along the normal changes the volume");
  if (option && reason) throw new InputError(`expected false: ${reason}`, ["keepVolume"]);
  return option ?? (!reason && motions.some((motion) => motion.asksToKeepVolume));
}

/** Warns if the sum of the sizes of a region's corrections is large against its volume. */
export function judgeCorrections(
  warnings: Warnings | undefined,
  region: string,
  corrected: number,
  volume: number,
): void {
  if (!(corrected > MUCH_CORRECTION * volume)) return;
  warnings?.raise({
    id: `corrected volume of ${region}`,
    what: `"${region}" has parts too thin for the grid, and keeps its volume only by corrections that add up to ${100 * MUCH_CORRECTION}% of it`,
    cure: "Use more cells, or the interface type volume-of-fluid.",
  });
}
