/** The ghosts of the conservative coupling, and the velocity of its front. */
import { meanOf, neighbours, totalWeight } from "@isofront/distance/internal";
import { flowInput, materialParameter, setState, stateAt, type ContactSolver } from "@isofront/gas-dynamics";
import { waveState, withoutVoids } from "@isofront/gas-dynamics/internal";
import { fixed, input, output, scalar, stencil, sum } from "@isofront/stencil";
import { ghostOutput } from "../extension.js";
import { dot, meanState, normalOf, withNormalPart } from "../neighbours.js";
import { contentOf } from "./content.js";
import { metricParameter, volumeOf } from "./cut-cells.js";
import { carried } from "./velocity-gradient.js";

/** By what share of a cell the first material's held volume exceeds what the front encloses, and the second's falls short. */
export const measureLead = stencil(
  "conservative.lead",
  { volumeOf, metric: metricParameter, distance: input, volumes: [scalar], lead: output },
  ({ axes, volumeOf, metric, distance, volumes, lead }) =>
    lead.set(
      (0.5 * (volumes[0] - volumes[1] + metric.weight) - volumeOf(distance, axes, metric)) / metric.weight,
    ),
);

/**
 * The first ghosts are the merged cells: the mean of their hosts, with the velocity continued. The front moves at the u* between them and the other
 * material. Its representation has errors of its own, so it is also drawn towards where the held volumes put it, and
 * makes up the gap while the flow crosses half a cell.
 */
export const seedGhosts = stencil(
  "conservative.seed",
  {
    neighbours,
    totalWeight,
    meanOf,
    meanState,
    stateAt,
    setState,
    waveState,
    withoutVoids,
    normalOf,
    dot,
    withNormalPart,
    carried,
    solve: fixed<ContactSolver>(),
    /** 1 for the first material, and −1 for the second. */
    sign: scalar,
    h: [scalar],
    gravity: [scalar],
    inner: [input],
    surfaceTension: scalar,
    curvature: scalar,
    distance: input,
    lead: input,
    media: [{ material: materialParameter, flow: flowInput, slopes: [input] }],
    ghost: ghostOutput,
    gradient: [output],
  },
  (cell) => {
    const { h, gravity, distance, lead, media, ghost, dot } = cell;
    const hosts = cell.neighbours(h, (a, side) =>
      distance.at(a, side) < 0 ? (distance.here - distance.at(a, side)) ** 2 + 1e-18 * h[a] ** 2 : 0,
    );
    ghost.layer.set(0);
    const [own, other] = media;
    cell.gradient.forEach((part, n) => part.set(own.slopes[n].here));
    if (!(distance.here > 0 && cell.totalWeight(hosts) > 0)) return;
    const merged = cell.meanState(hosts, own.flow, h, gravity);
    const continued = merged.velocity.map(
      (part, b) => part - cell.meanOf(hosts, (a, side) => side * own.slopes[a * h.length + b].at(a, side)),
    );
    cell.setState(ghost, { ...merged, velocity: continued });
    cell.gradient.forEach((part, n) => part.set(cell.meanOf(hosts, (a, side) => own.slopes[n].at(a, side))));
    ghost.layer.set(1);

    const normal = cell.normalOf(distance, h, cell.inner);
    const toFront = normal.map((part, a) => Math.max(-1, Math.min((-distance.here * part) / h[a], 1)));
    const states = [cell.stateAt(ghost), cell.stateAt(other.flow)].map((state, n) => {
      const gradient = (n === 0 ? cell.gradient : other.slopes).map(({ here }) => here);
      return { ...state, velocity: cell.carried(state.velocity, gradient, toFront) };
    });
    const head = distance.here * dot(gravity, normal);
    const [left, right] = media.map(({ material }, n) => {
      const gas = material.laws(material.constants);
      const side = cell.waveState(cell.withoutVoids(states[n], gas), gas);
      const jump = n * cell.sign * cell.surfaceTension * cell.curvature;
      return {
        ...side,
        velocity: dot(states[n].velocity, normal),
        pressure: side.pressure - head * side.density + jump,
        stiffness: side.stiffness - jump,
      };
    });
    const contact = cell.solve(left, right);
    const weight = right.density / (left.density + right.density);
    const shared = states[0].velocity.map((part, a) => part + weight * (states[1].velocity[a] - part));
    const gap = cell.sign * (lead.here + cell.meanOf(hosts, (a, side) => lead.at(a, side)));
    const speed = contact.found ? contact.velocity : dot(shared, normal);
    const velocity = cell.withNormalPart(shared, normal, speed);
    const catchUp = 2 * Math.hypot(...velocity) * Math.max(-0.5, Math.min(gap, 0.5));
    velocity.forEach((part, a) => ghost.frontVelocity[a].set(part + catchUp * normal[a]));
  },
);

/** Gives a material the volume that the front encloses, in the state of its cells and ghosts. */
export const fillContent = stencil(
  "conservative.fill",
  {
    volumeOf,
    stateAt,
    contentOf,
    metric: metricParameter,
    material: materialParameter,
    distance: input,
    flow: flowInput,
    content: [output],
  },
  ({ axes, volumeOf, stateAt, contentOf, metric, material, distance, flow, content }) => {
    const volume = volumeOf(distance, axes, metric);
    contentOf(stateAt(flow), material.laws(material.constants)).forEach((amount, n) =>
      content[n].set(volume > 0 ? volume * amount : 0),
    );
  },
);

export const sumContent = stencil(
  "conservative.sum",
  { content: [scalar], mass: sum, energy: sum },
  ({ content, mass, energy }) => {
    mass.add(content[1]);
    energy.add(content[2]);
  },
);
