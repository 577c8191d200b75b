export * from "./conjugate-gradients.js";
export * from "./tridiagonal.js";
export { bicgstab } from "./bicgstab.js";
export type { GeneralSystem, KrylovSolve } from "./general-system.js";
export { gmres } from "./gmres.js";
export { IncompleteLu } from "./incomplete-lu.js";
export { LeastSquares } from "./least-squares.js";
export { SparseRows } from "./sparse.js";
