import { cellMark, markedPlace } from "@isofront/grid";
import { RunError, type StepLimit } from "@isofront/kernel";
import { maximum, scalar, stencil } from "@isofront/stencil";
import type { Cells } from "./cells.js";

/** Beyond this compression the flow is not an incompressible one in any sense. */
const MOST_COMPRESSION = 0.25;
/** The largest eigenvalues per cell, at walls and on diagonal fronts, and the norm in which they add on cut cells. All measured. */
const SOUND_EIGENVALUE = 1.65;
const VISCOUS_EIGENVALUE = 5.2;
const NORM = 1.25;
const SAFETY = 0.9;

const measure = stencil(
  "cutCell.speeds",
  {
    cellMark,
    cells: [scalar],
    most: scalar,
    compression: scalar,
    momentum: [scalar],
    speedSquare: maximum,
    squeezed: maximum,
  },
  ({ cellMark, index, cells, most, compression, momentum, speedSquare, squeezed }) => {
    speedSquare.add(momentum.reduce((total, part) => total + part * part, 0) / (1 + compression) ** 2);
    squeezed.add(Math.abs(compression) > most ? cellMark(index, cells) : 0);
  },
);

/** Prepares to find the greatest speed in the cells. It stops a run in which a fluid is far from its density. */
export function prepareTopSpeed({ grid, compression, momentum }: Cells): () => number {
  const call = grid.bind(measure, {
    cells: grid.cells,
    most: MOST_COMPRESSION,
    compression,
    momentum: momentum.components,
  });
  return () => {
    const { speedSquare, squeezed } = call.run();
    if (!(squeezed > 0)) return Math.sqrt(Math.max(speedSquare, 0));
    throw new RunError({
      field: "density",
      what: `it has changed by over ${100 * MOST_COMPRESSION}%`,
      place: markedPlace(grid, squeezed),
      cure: "Raise soundSpeed, and check that what flows in can flow out. If the front is finer than the cells there, use more.",
    });
  };
}

/** The limit of the three-stage method, whose eigenvalues reach √3 along the imaginary axis and 2.51 along the real one. */
export function stepLimit({ grid, medium }: Cells, speed: number, cfl: number | undefined): StepLimit {
  const { densities, viscosities, tension } = medium;
  const squares = grid.spacing.reduce((total, h) => total + 1 / h ** 2, 0);
  const h = Math.min(...grid.spacing);
  const rates = {
    sound:
      (SOUND_EIGENVALUE *
        (speed + Math.max(medium.soundSpeed(0), medium.soundSpeed(1))) *
        Math.sqrt(squares)) /
      Math.sqrt(3),
    viscous:
      (VISCOUS_EIGENVALUE *
        Math.max(viscosities[0] / densities[0], viscosities[1] / densities[1]) *
        (squares + 1 / (3 * h * h))) /
      2.51,
    capillary: Math.sqrt((4 * Math.PI * tension) / ((densities[0] + densities[1]) * h ** 3)),
  };
  const [name] = Object.entries(rates).reduce((most, each) => (each[1] > most[1] ? each : most));
  const stable = Object.values(rates).reduce((total, rate) => total + rate ** NORM, 0) ** (-1 / NORM);
  return { name, step: (cfl ?? SAFETY) * stable, stable };
}
