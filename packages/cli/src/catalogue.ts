import type { Catalogue } from "@isofront/kernel";
import { loadPlugin } from "./plugin-loading.js";

/** The components of our own packages, by kind, so that a case loads only those that it names. */
export const PACKAGES: Readonly<Record<string, Readonly<Record<string, readonly string[]>>>> = {
  grid: { mesh: ["grid"] },
  amr: { mesh: ["amr"] },
  unstructured: { mesh: ["gmsh", "triangles", "tetrahedra", "voronoi", "own-cells"] },
  integrators: {
    integrator: [
      "euler",
      "ssp-rk2",
      "ssp-rk3",
      "rk4",
      "bdf2",
      "theta",
      "generalised-alpha",
      "merson",
      "cash-karp",
    ],
  },
  fem: { interface: ["fem-level-set"] },
  "finite-volume": { interface: ["characteristic-level-set", "co-volume-level-set", "inflow-level-set"] },
  multigrid: { "poisson-solver": ["multigrid"] },
  solids: { solids: ["solids"] },
  schemes: { "advection-scheme": ["weno", "eno", "koren", "tvd", "centred", "upwind"] },
  dg: { interface: ["dg-level-set"], "dg-reinitialiser": ["rebuild", "hamilton-jacobi"] },
  "conservative-level-set": { interface: ["conservative-level-set"] },
  "volume-of-fluid": { interface: ["volume-of-fluid"] },
  "front-tracking": { interface: ["front-tracking"] },
  "level-set": {
    interface: ["level-set"],
    reinitialiser: ["pde", "constrained-pde", "subcell", "fast-marching"],
  },
  "non-local-level-set": { interface: ["non-local-level-set", "spline-level-set"] },
  "two-way-level-set": { interface: ["two-way-level-set"] },
  "prescribed-motion": { physics: ["prescribed-motion"] },
  incompressible: { "pressure-jump": ["ghost-fluid"] },
  poisson: { physics: ["poisson"] },
  "ghost-fluid": { coupling: ["front-flux", "conservative", "mgfm", "rgfm", "sgfm", "gfm"] },
  "front-states": { coupling: ["front-states", "shock-monitor"] },
  euler: {
    physics: ["euler"],
    "gas-scheme": ["muscl-hancock", "piecewise-linear", "lax-wendroff", "eno-lf", "weno5"],
    "equation-of-state": ["ideal", "stiffened", "noble-abel"],
    "riemann-solver": ["exact", "two-shock", "linearised", "natural", "hll", "hllc"],
  },
  "navier-stokes": {
    physics: ["navier-stokes"],
    "pressure-jump": ["auto", "balanced-force", "continuum-force"],
    "momentum-transport": ["auto", "consistent", "extended", "non-conservative"],
    "viscous-stress": ["laminate", "smoothed", "sharp"],
    "viscous-step": ["implicit", "maximisation", "explicit"],
    "added-viscosity": ["artificial"],
    service: ["film"],
  },
  "cut-cell": { physics: ["cut-cell"] },
  stokes: { physics: ["stokes"], service: ["layer", "tracers"] },
  "scalar-transport": { physics: ["scalar-transport"] },
  "phase-change": { physics: ["phase-change"] },
  "semi-implicit": {
    interface: ["semi-implicit-level-set"],
    physics: ["semi-implicit-advection", "forest-fire"],
    "face-reconstruction": ["mean", "linear"],
  },
  "nonlinear-diffusion": { physics: ["nonlinear-diffusion", "porous-medium", "option-price"] },
  "geometric-flows": {
    physics: [
      "surface-diffusion-graph",
      "volume-preserving-flow",
      "volume-preserving-acceleration",
      "parametric-flow",
      "vortex-method",
    ],
    interface: ["surface-diffusion-level-set", "projected-level-sets", "diffusion-generated"],
    "surface-energy": ["quadratic", "formula"],
  },
  groundwater: { physics: ["groundwater"] },
  combustion: {
    interface: ["g-equation"],
    physics: ["premixed-flame"],
    "flame-closure": ["peters", "power-law"],
  },
  io: { output: ["csv", "vtk", "png", "gif", "stl", "checkpoint"] },
  report: { output: ["report"] },
};

/** Our own packages, loaded on demand. */
export function catalogue(folder: string): Catalogue {
  return {
    types: (kind) => Object.values(PACKAGES).flatMap((kinds) => kinds[kind] ?? []),
    load(kind, type) {
      const name = Object.keys(PACKAGES).find((each) => PACKAGES[each][kind]?.includes(type));
      return loadPlugin(`@isofront/${name}`, folder);
    },
  };
}
