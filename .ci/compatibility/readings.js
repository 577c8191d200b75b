/** What a user sees of a simulation: its diagnostics, and the root mean square of each field. The solvers' effort is left out. */
export function readingsOf(simulation) {
  const columns = Object.entries(simulation.diagnostics()).filter(
    ([name, value]) => value !== undefined && !/iterations$/i.test(name),
  );
  const fields = simulation.fieldNames.map((name) => {
    const values = simulation.mesh.read(simulation.field(name));
    return [`rms ${name}`, Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length)];
  });
  return Object.fromEntries([...columns, ...fields]);
}
