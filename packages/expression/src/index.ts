export { compileAtPoints, compileExpression, expressionSource, type Lattice } from "./compiled.js";
export { Expression, readNumber } from "./expression.js";
export { Law, type LawFunction } from "./law.js";
export * from "./options.js";
