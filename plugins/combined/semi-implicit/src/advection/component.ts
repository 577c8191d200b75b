import { checkFormula } from "@isofront/expression";
import { extrapolate, GRID } from "@isofront/grid";
import {
  all,
  component,
  forcedStep,
  InputError,
  INTERFACE,
  isField,
  later,
  optional,
  PHYSICS,
  TIME,
  type Physics,
  type Quantity,
} from "@isofront/kernel";
import { ENGINE } from "@isofront/stencil";
import { UNSTRUCTURED } from "@isofront/unstructured";
import { CarriedField } from "./carried-field.js";
import { gridVolumes, unstructuredVolumes } from "./finite-volumes.js";
import { options } from "./options.js";

/** For accuracy alone: here the error of the steps is about that of the mesh. */
const COURANT = 2;

const variesInTime = (term: Quantity | undefined): boolean =>
  typeof term === "object" && !isField(term) && term.variesInTime;

/** The `semi-implicit-advection` physics. */
export const semiImplicitAdvection = component({
  kind: PHYSICS,
  type: "semi-implicit-advection",
  description:
    "Carries a smooth field in steps of any length, with inflow implicit and outflow explicit. On grids and unstructured meshes.",
  options,
  needs: {
    grid: optional(GRID),
    unstructured: optional(UNSTRUCTURED),
    engine: ENGINE,
    time: TIME,
    representation: optional(INTERFACE),
    physics: later(all(PHYSICS)),
  },
  create(given, { grid, unstructured, engine, time: settings, representation, physics }) {
    const { name } = given;
    const mesh = grid ?? unstructured;
    if (!mesh) throw new InputError("it works on grids and unstructured meshes", ["type"]);
    for (const key of ["initial", "inflow", "outflow"] as const) checkFormula(mesh, given[key], [key]);
    const field = grid?.field(name, { ghosts: 1, boundary: () => extrapolate }) ?? mesh.field(name);
    let carried: CarriedField;
    let longest = Infinity;
    const own: Physics = {
      fields: { [name]: () => field },
      state: { fields: [field] },
      start(time) {
        const others = physics().filter((other) => other !== own);
        if ([representation, ...others].some((other) => other?.fields?.[name]) || name === "fraction")
          throw new InputError(`another component has a field "${name}". Choose another name`, ["name"]);
        const motions = others.flatMap(({ motion }) =>
          motion?.velocity ? [{ velocity: motion.velocity, update: motion.update?.bind(motion) }] : [],
        );
        if (motions.length === 0)
          throw new InputError(
            "nothing carries it. Add a physics with a velocity, such as prescribed-motion",
          );
        if ([given.inflow, ...motions.flatMap(({ velocity }) => velocity)].some(variesInTime))
          longest = forcedStep(settings);
        const volumes = grid ? gridVolumes(grid, field) : unstructuredVolumes(unstructured!, engine);
        carried = new CarriedField(field, volumes, given, { motions, grid }, time);
      },
      stepLimits: (time) => [
        { name: `${name} advection`, step: (settings.cfl ?? COURANT) / carried.crossingRate(time) },
        { name: "changing motion", step: longest },
      ],
      afterMove: (step) => carried.advance(step),
      diagnostics() {
        const values = mesh.read(field);
        return {
          [`${name}.total`]: mesh.integrate(field),
          [`${name}.min`]: values.reduce((least, value) => Math.min(least, value)),
          [`${name}.max`]: values.reduce((most, value) => Math.max(most, value)),
        };
      },
    };
    return own;
  },
});
