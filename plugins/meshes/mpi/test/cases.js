/** Small cases whose fronts and flows cross the slabs of two, three and four ranks. */
const grid = (cells, more) => ({
  type: "grid",
  min: cells.map(() => 0),
  max: cells.map(() => 1),
  cells,
  ...more,
});
const disc = "hypot(x - 0.5, y - 0.47) - 0.24";
const ellipse = "(x - 0.5)^2 / 0.09 + (y - 0.45)^2 / 0.05 - 1";
const swirl = { type: "prescribed-motion", velocity: ["0.5 - y", "x + 0.3"] };
const bubble = {
  type: "navier-stokes",
  inside: { density: 100, viscosity: 1 },
  outside: { density: 1000, viscosity: 10 },
  surfaceTension: 24.5,
  gravity: [0, -0.98],
  tolerance: 1e-10,
};
const waterAndAir = {
  ...bubble,
  inside: { density: 1000, viscosity: 1e-3 },
  outside: { density: 1.2, viscosity: 1.8e-5 },
  tolerance: 1e-12,
};
const gases = {
  type: "euler",
  inside: { gamma: 5 / 3, density: 0.2, pressure: 2 },
  outside: { gamma: 1.4, density: 1, pressure: "1 - 0.1 * y" },
};
const levelSet = (shape, more) => ({ type: "level-set", shape, ...more });

export const CASES = {
  "a level set round periodic sides": {
    mesh: grid([30, 38], { periodic: ["x", "y"] }),
    interface: levelSet("hypot(x - 0.5, y - 0.7) - 0.24", { reinitialise: 3 }),
    physics: [swirl],
  },
  "a marched level set with extension": {
    mesh: grid([32, 70]),
    interface: levelSet(ellipse, { reinitialise: 4, reinitialiser: "fast-marching", extension: true }),
    physics: [{ type: "prescribed-motion", normalSpeed: "0.5 + y" }],
  },
  "two spheres that merge, and touch a side": {
    mesh: grid([14, 12, 22], { periodic: ["z"] }),
    interface: levelSet("min(hypot(x - 0.5, y - 0.2, z - 0.25), hypot(x - 0.5, y - 0.4, z - 0.75)) - 0.22", {
      reinitialiser: "constrained-pde",
      reinitialise: 2,
    }),
    physics: [{ type: "prescribed-motion", normalSpeed: 1, curvature: 0.002 }],
  },
  "a two-way level set": {
    mesh: grid([16, 140]),
    interface: { type: "two-way-level-set", shape: disc },
    physics: [swirl],
  },
  "drops of water, one across the periodic end": {
    mesh: grid([24, 40], { periodic: ["y"] }),
    interface: levelSet(
      "min(hypot(x - 0.3, min(y - 0.03, 1.03 - y)) - 0.2, hypot(x - 0.7, y - 0.47) - 0.17)",
    ),
    physics: [waterAndAir],
  },
  "a conservative level set of water, whose bubble leaves": {
    mesh: grid([24, 40]),
    interface: { type: "conservative-level-set", shape: "0.22 - hypot(x - 0.87, y - 0.47)" },
    physics: [{ ...waterAndAir, gravity: [-9.81, 0], boundaries: { xmax: "outflow" } }],
  },
  "a conservative level set in a flow": {
    mesh: grid([24, 40]),
    interface: { type: "conservative-level-set", shape: disc },
    physics: [bubble],
  },
  "a volume of fluid round periodic sides, in a projected flow": {
    mesh: grid([30, 38], { periodic: ["x", "y"] }),
    interface: { type: "volume-of-fluid", shape: "hypot(x - 0.5, y - 0.75) - 0.24" },
    physics: [
      {
        type: "prescribed-motion",
        velocity: ["2 * sin(2*pi*x) * cos(4*pi*y)", "2 - cos(2*pi*x) * sin(4*pi*y)"],
      },
    ],
  },
  "a coarse volume of fluid in 3D, on a wall at an angle and fed by an inflow": {
    mesh: grid([10, 12, 24]),
    interface: { type: "volume-of-fluid", shape: "hypot(x - 0.1, y - 0.47, z - 0.52) - 0.3" },
    physics: [
      {
        ...bubble,
        gravity: [0, 0, -1],
        boundaries: {
          xmin: { type: "wall", contactAngle: 70 },
          ymin: { type: "inflow", velocity: [0, 1, 0], shape: "hypot(x - 0.72, z - 0.46) - 0.2" },
          ymax: "outflow",
        },
      },
    ],
  },
  "a heavy drop of volume of fluid round an axis, with its own fluxes, by an outflow": {
    mesh: grid([20, 36], { axisymmetric: true }),
    interface: { type: "volume-of-fluid", shape: "hypot(x, y - 0.58) - 0.36" },
    physics: [
      {
        ...bubble,
        inside: { density: 1000, viscosity: 1 },
        outside: { density: 1, viscosity: 0.01 },
        boundaries: { ymin: { type: "inflow", velocity: [0, 1] }, ymax: "outflow" },
      },
    ],
  },
  "a heavy drop of volume of fluid in 3D, round periodic sides": {
    mesh: grid([12, 14, 26], { periodic: ["x", "z"] }),
    interface: { type: "volume-of-fluid", shape: "hypot(x - 0.5, y - 0.47, z - 0.6) - 0.38" },
    physics: [
      {
        ...bubble,
        inside: { density: 1000, viscosity: 1 },
        outside: { density: 1, viscosity: 0.01 },
        velocity: [0.5, 0, 1],
        gravity: [0, -1, -1],
      },
    ],
  },
  ...Object.fromEntries(
    ["level-set", "conservative-level-set", "volume-of-fluid"].map((type) => [
      `a drop of ${type} between a wall with hysteresis and a solid that moves`,
      {
        mesh: grid([24, 32]),
        interface: { type, shape: "hypot(x - 0.2, y - 0.5) - 0.33" },
        solids: {
          disc: { shape: "hypot(x - 0.62, y - 0.53) - 0.22", contactAngle: 60, velocity: [0, 0.5] },
        },
        physics: [
          {
            ...bubble,
            boundaries: { xmin: { type: "wall", contactAngle: { advancing: 100, receding: 60 } } },
          },
        ],
      },
    ]),
  ),
  "a bubble, with multigrid split on two levels": {
    mesh: grid([170, 203]),
    interface: levelSet(disc),
    physics: [bubble],
  },
  "air in water in 3D, on a wall at an angle": {
    mesh: grid([12, 14, 18]),
    interface: levelSet("hypot(x - 0.1, y - 0.5, z - 0.5) - 0.3"),
    physics: [
      {
        ...bubble,
        inside: { density: 1, viscosity: 0.1 },
        gravity: [0, 0, -1],
        boundaries: { xmin: { type: "wall", contactAngle: 70 } },
      },
    ],
  },
  "a float that crosses from rank to rank, a paddle and a slope": {
    mesh: grid([28, 32]),
    interface: levelSet("y - 0.55"),
    solids: {
      float: { shape: { box: { min: [0.4, 0.42], max: [0.65, 0.6] } }, density: 400, velocity: [0, 1] },
      paddle: { shape: { circle: { center: [0.18, 0.5], radius: 0.1 } }, velocity: [0, "-1 - t"] },
      slope: { shape: "y - 0.5*(x - 0.6)" },
    },
    physics: [
      { ...bubble, inside: { density: 1000, viscosity: 1 }, outside: { density: 10, viscosity: 0.1 } },
    ],
  },
  "a warm jet round an axis, past an obstacle": {
    mesh: grid([16, 36], { axisymmetric: true }),
    interface: levelSet("hypot(x, y - 0.3) - 0.2"),
    physics: [
      {
        ...bubble,
        obstacle: "hypot(x - 0.6, y - 0.5) - 0.15",
        pressureJump: "continuum-force",
        viscousStress: "smoothed",
        viscousStep: "explicit",
        addedViscosity: "artificial",
        boundaries: { ymin: { type: "inflow", velocity: [0, "1 - x^2"] }, ymax: "outflow" },
      },
      {
        type: "scalar-transport",
        name: "heat",
        inside: { diffusivity: 0.1 },
        outside: { diffusivity: 0.01, initial: "y" },
        boundaries: { ymax: { value: 2 } },
      },
    ],
  },
  "a periodic flow with sharp stress": {
    mesh: grid([20, 26], { periodic: ["y"] }),
    interface: levelSet(disc),
    physics: [{ ...bubble, viscousStress: "sharp", velocity: [0, "x * (1 - x)"] }],
  },
  "two gases with gravity and an inflow": {
    mesh: grid([24, 44]),
    interface: levelSet(disc),
    physics: [
      {
        ...gases,
        gravity: [0, -0.1],
        surfaceTension: 0.01,
        boundaries: {
          xmin: { type: "inflow", velocity: ["0.2 * y", 0] },
          ymax: { type: "inflow", velocity: [0, -0.1] },
        },
      },
    ],
  },
  "two gases in 3D": {
    mesh: grid([12, 10, 24], { periodic: ["z"] }),
    interface: levelSet("hypot(x - 0.5, y - 0.5, z - 0.62) - 0.3"),
    physics: [{ ...gases, coupling: "rgfm" }],
  },
  ...Object.fromEntries(
    ["front-flux", "conservative"].map((coupling) => [
      `a drop across the slabs, with ${coupling}`,
      {
        mesh: grid([16, 24]),
        interface: levelSet("hypot(x - 0.45, y - 0.52) - 0.3"),
        physics: [
          {
            ...gases,
            inside: {
              gamma: 4.4,
              stiffness: 600,
              density: 1000,
              pressure: 1,
              velocity: ["0.2 - 0.4 * x", "0.4 * y"],
            },
            boundaries: { xmax: "non-reflecting" },
            positivity: true,
            coupling,
          },
        ],
      },
    ]),
  ),
  "a viscous gas by stages": {
    mesh: grid([12, 20]),
    physics: [
      {
        type: "euler",
        scheme: "eno-lf",
        outside: { ...gases.outside, viscosity: 0.01, density: "1 + x * y" },
      },
    ],
  },
};
