import { component, ENVIRONMENT, SERVICE, token, type Token } from "@isofront/kernel";
import { Engine } from "./engine.js";

/** Gives the simulation's engine, made for the back end and threads of its environment. */
export const ENGINE: Token<Engine> = token("stencil engine", { fallback: () => stencilEngine() });

const stencilEngine = component({
  kind: SERVICE,
  type: "stencil-engine",
  description: "Compiles and runs stencils.",
  needs: { environment: ENVIRONMENT },
  provides: { engine: ENGINE },
  create(_, { environment }) {
    const engine = new Engine(environment);
    return { engine, start: engine.planAhead(), dispose: () => engine.dispose() };
  },
});
