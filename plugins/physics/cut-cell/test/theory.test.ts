import { orrSommerfeld, rayleighTaylorGrowth } from "@isofront/cut-cell";
import { describe, expect, it } from "vitest";

const water = { density: 1000, viscosity: 1e-3 };
const syrup = { density: 1400, viscosity: 5 };

describe("orrSommerfeld", () => {
  it("finds the unstable wave of plane Poiseuille flow, when the layers are alike", () => {
    const layer = { density: 1, viscosity: 1e-4, depth: 1, velocity: (y) => 1 - y * y };
    const [fastest] = orrSommerfeld({ wavenumber: 1, lower: layer, upper: layer, points: 48 });
    expect(fastest.growthRate).toBeCloseTo(0.00373967, 7);
    expect(fastest.waveSpeed).toBeCloseTo(0.23752649, 7);
  });

  it("gives a pair of damped capillary waves, in any units", () => {
    const wave = (metre) => {
      const layer = (density, viscosity) => ({
        density: density / metre ** 3,
        viscosity: viscosity / metre,
        depth: 1e-4 * metre,
      });
      const modes = orrSommerfeld({
        wavenumber: 1e5 / metre,
        lower: layer(1000, 1e-3),
        upper: layer(1, 2e-5),
        surfaceTension: 0.07,
      });
      return modes.filter(({ waveSpeed }) => Math.abs(waveSpeed) > metre);
    };
    const [pair, inMicrons] = [wave(1), wave(1e6)];
    expect(pair).toHaveLength(2);
    expect(pair[0].waveSpeed).toBeCloseTo(-pair[1].waveSpeed, 6);
    expect(Math.abs(pair[0].waveSpeed) / Math.sqrt((0.07 * 1e5) / 1001)).toBeCloseTo(1, 1);
    expect(pair[0].growthRate).toBeLessThan(0);
    expect(inMicrons[0].growthRate / pair[0].growthRate).toBeCloseTo(1, 6);
  });

  it("does not pass off a wave as stable because its growing mode is not resolved", () => {
    const [lower, upper] = [water, syrup].map((fluid) => ({ ...fluid, depth: 0.1 }));
    expect(() => orrSommerfeld({ wavenumber: 100, lower, upper, gravity: 9.81, points: 30 })).toThrow(
      "do not resolve",
    );
  });

  it("refuses what is no steady flow of two viscous layers", () => {
    const layer = { ...water, depth: 1 };
    const wave = { wavenumber: 1, lower: layer, upper: layer };
    expect(() => orrSommerfeld({ ...wave, lower: { ...layer, viscosity: 0 } })).toThrow("lower.viscosity");
    expect(() => orrSommerfeld({ ...wave, wavenumber: NaN })).toThrow("wavenumber");
    expect(() => orrSommerfeld({ ...wave, upper: { ...layer, velocity: (y) => y } })).toThrow(
      "same shear stress",
    );
    expect(() => orrSommerfeld({ ...wave, upper: { ...layer, velocity: () => NaN } })).toThrow(
      "upper.velocity",
    );
  });
});

describe("rayleighTaylorGrowth", () => {
  it("agrees with collocation when the viscosities differ widely", () => {
    const wave = { wavenumber: 100, lower: water, upper: syrup, gravity: 9.81, surfaceTension: 0.02 };
    const [fastest] = orrSommerfeld({
      ...wave,
      lower: { ...water, depth: 0.1 },
      upper: { ...syrup, depth: 0.1 },
    });
    expect(rayleighTaylorGrowth(wave) / fastest.growthRate).toBeCloseTo(1, 4);
  });

  it("meets the inviscid and the creeping limits, and is 0 for a wave that does not grow", () => {
    const wave = (viscosity) => ({
      wavenumber: 2,
      lower: { density: 1, viscosity },
      upper: { density: 3, viscosity: 4 * viscosity },
      gravity: 1,
    });
    expect(rayleighTaylorGrowth(wave(1e-12))).toBeCloseTo(1, 5);
    expect(rayleighTaylorGrowth(wave(1e6)) * 1e7).toBeCloseTo(1, 5);
    expect(rayleighTaylorGrowth({ ...wave(1), surfaceTension: 0.6 })).toBe(0);
  });
});
