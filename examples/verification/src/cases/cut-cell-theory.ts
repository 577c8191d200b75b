import { orrSommerfeld, rayleighTaylorGrowth } from "@isofront/cut-cell";
import { within, type Check, type VerificationCase } from "../checks.js";
import { minimise } from "../support/flows.js";
import {
  channelName,
  CHANNELS,
  channelWave,
  overturnName,
  OVERTURNS,
  overturnWave,
  STABILITY_MAP,
} from "../support/layered-flows.js";

const close = (name: string, value: number, reference: number): Check =>
  within(name, value, reference, Math.max(1e-3 * Math.abs(reference), 1e-5));

function channelChecks(): Check[] {
  return [...Object.values(CHANNELS), ...STABILITY_MAP].flatMap((channel) => {
    const [{ growthRate, waveSpeed }] = orrSommerfeld(channelWave(channel));
    const name = channelName(channel);
    const checks = [close(`${name}: s`, growthRate, channel.growthRate)];
    if (channel.waveSpeed) checks.push(close(`${name}: wave speed`, waveSpeed, channel.waveSpeed));
    if (channel === CHANNELS.published)
      checks.push(close(`${name}: K* = 5s, as published`, 5 * growthRate, 0.2274));
    return checks;
  });
}

function overturnChecks(): Check[] {
  return OVERTURNS.flatMap((overturn) => {
    const wave = overturnWave(overturn);
    const depth = 10 / wave.wavenumber;
    const [fastest] = orrSommerfeld({
      ...wave,
      lower: { ...wave.lower, depth },
      upper: { ...wave.upper, depth },
    });
    return [
      close(
        `${overturnName(overturn)}: K of the dispersion relation`,
        rayleighTaylorGrowth(wave),
        overturn.growthRate,
      ),
      close(`${overturnName(overturn)}: K by collocation`, fastest.growthRate, overturn.growthRate),
    ];
  });
}

/** For densities of 2 over 1, ν = 0.001 and g = 1: the waves per unit of length that grow fastest. */
function mostDangerous(): number {
  const [lower, upper] = [1, 2].map((density) => ({ density, viscosity: 1e-3 * density }));
  const rate = (waves: number): number =>
    rayleighTaylorGrowth({ wavenumber: 2 * Math.PI * waves, lower, upper, gravity: 1 });
  return minimise((waves) => -rate(waves), 1, 30);
}

export default [
  {
    id: "sim-os-reference",
    title:
      "The linear theory of two layers: `orrSommerfeld` and `rayleighTaylorGrowth`, for the problems of Nourgaliev, Liou and Theofanous (2008). K* and the most dangerous wave are theirs; the other references come from an independent computation.",
    run: () => [
      ...channelChecks(),
      ...overturnChecks(),
      close("the most dangerous wave, as published", mostDangerous(), 5.767),
    ],
  },
] satisfies VerificationCase[];
