import type { MotionRates } from "@isofront/grid";
import { RunError, type StepLimit, type TimeIntegrator } from "@isofront/kernel";
import type { Scheme } from "@isofront/schemes";

/** The limit of an explicit scheme for advection, with central curvature. */
export function explicitLimits(
  { crossing, diffusion, leastCurvature }: MotionRates,
  integrator: Pick<TimeIntegrator, "order" | "stability">,
  { stiffness, singleStep }: Pick<Scheme, "stiffness" | "singleStep">,
  cfl?: number,
): StepLimit[] {
  if (leastCurvature < 0) {
    throw new RunError({
      field: "curvature",
      what: "the coefficient is negative",
      cure: "Such motion is ill-posed; keep it at 0 or above.",
    });
  }
  const { imaginary, real } = integrator.stability;
  // Methods without a stretch of the imaginary axis are weakly unstable at any step, and need a short one.
  const stableCourant = imaginary > 0 ? imaginary / stiffness : 1;
  const safeCourant = imaginary > 0 ? 0.8 * Math.min(1, stableCourant) : 0.2 * integrator.order;
  const courant = cfl ?? (singleStep ? 0.5 : safeCourant);
  const [moving, smoothing] = [crossing / courant, diffusion / (0.9 * real)];
  const stable = 1 / (crossing / stableCourant + diffusion / real);
  return [{ name: smoothing > moving ? "curvature" : "front speed", step: 1 / (moving + smoothing), stable }];
}
