import type { Space } from "./conjugate-gradients.js";
import {
  bindDot,
  bindPreconditionedProduct,
  bindUpdate,
  normOf,
  type GeneralSystem,
  type KrylovSolve,
} from "./general-system.js";

/** A residual at a smaller cosine to the shadow than this has lost its digits, and the method starts afresh. */
const LEAST_COSINE = 1e-10;
/** The stabilising step is lengthened to what this cosine would give (after Sleijpen and van der Vorst, 1995). */
const STABILISING_COSINE = 0.7;

/**
 * BiCGStab (after van der Vorst, 1992), preconditioned from the right. It keeps four vectors however long it runs, and
 * an iteration takes two products. Weakness: the residual may rise on the way, or fail to fall at all.
 */
export function bicgstab(space: Space, system: GeneralSystem): KrylovSolve {
  const { solution, residual, direction, product } = system;
  const [shadow, search, image, kept] = [0, 1, 2, 3].map(() => system.allocate());
  const apply = bindPreconditionedProduct(space, system);
  const measure = bindDot(space, residual, residual);
  const [setShadow, setSearch, keep] = [shadow, search, kept].map((to) => bindUpdate(space, to, [residual]));
  const turn = bindUpdate(space, search, [residual, search, image]);
  const offer = bindUpdate(space, residual, [search]);
  const setImage = bindUpdate(space, image, [product], shadow);
  const move = bindUpdate(space, solution, [solution, direction]);
  const halve = bindUpdate(space, residual, [kept, image]);
  const [productSquares, overlap] = [product, residual].map((other) => bindDot(space, product, other));
  const stabilise = bindUpdate(space, residual, [residual, product]);
  const shadowShare = bindDot(space, residual, shadow);

  return ({ absolute = 0, relative = 0, maxIterations }) => {
    let size = normOf(measure());
    const goal = Math.max(absolute, relative * size);
    let [iterations, rho, alpha, omega] = [0, 0, 0, 0];
    for (; size > goal && iterations < maxIterations; iterations++) {
      const share = alpha === 0 || omega === 0 ? 0 : shadowShare();
      if (Math.abs(share) > LEAST_COSINE * size) {
        const beta = (share / rho) * (alpha / omega);
        turn(1, beta, -beta * omega);
        rho = share;
      } else {
        setShadow(1 / size);
        setSearch(1);
        rho = size;
      }
      keep(1);
      offer(1);
      apply();
      const along = setImage(1);
      alpha = along === 0 ? 0 : rho / along;
      move(1, alpha);
      size = normOf(halve(1, -alpha));
      if (!(size > goal)) continue;

      apply();
      const length = normOf(productSquares());
      const cosine = overlap() / (length * size);
      const limited = (cosine < 0 ? -1 : 1) * Math.max(Math.abs(cosine), STABILISING_COSINE);
      omega = length === 0 ? 0 : (limited * size) / length;
      move(1, omega);
      size = normOf(stabilise(1, -omega));
    }
    return { converged: size <= goal, iterations, residual: size };
  };
}
