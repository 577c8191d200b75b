import { component, INTERFACE, PHYSICS, type Plugin } from "@isofront/kernel";
import { z } from "zod";

/** Eats into the inside at a constant rate, and counts the volume that it has taken. Put your own physics here. */
export const IDENTIFIER = component({
  kind: PHYSICS,
  type: "TYPE",
  description: "Eats into the inside at a constant rate.",
  // This one schema gives the function's types, the check of case files and the reference.
  options: z.strictObject({
    rate: z.number().positive().default(1).describe("How fast the front retreats, as length per time."),
  }),
  needs: { front: INTERFACE },
  create({ rate }, { front }) {
    const volume = (): number => front.regions[0].measures().volume;
    let initial = 0;
    return {
      motion: { normalSpeed: -rate },
      start: () => void (initial = volume()),
      // These become columns of diagnostics.csv.
      diagnostics: () => ({ removedVolume: initial - volume() }),
      // Whatever is carried from step to step goes here, so that a checkpoint holds it.
      state: { save: () => ({ initial }), restore: (saved) => void (initial = saved.initial as number) },
    };
  },
});

const plugin: Plugin = [IDENTIFIER];
export default plugin;
