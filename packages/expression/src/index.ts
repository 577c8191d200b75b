export { compileAtPoints, compileExpression } from "./compiled.js";
export { Expression, readNumber } from "./expression.js";
export * from "./options.js";
