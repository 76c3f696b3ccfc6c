import type { Model } from '@spinloom/core';
import type { Backend } from '@spinloom/kernels';
import {
  CholeskyFactor,
  CholeskyPlan,
  MatrixBuilder,
  NotPositiveDefiniteError,
  type LinearOperator,
  type SparseMatrix,
} from '@spinloom/linalg';

/** Bytes that the factor may take. */
const BUDGET = 1e9;

/**
 * The isotropic couplings between spins, in a field `shift` along m. A coupling whose rows do not sum
 * to 0, as between two lattices, gets the diagonal that its own field adds in a collinear state.
 */
function isotropicStiffness({ magnet, terms }: Model, shift: number): SparseMatrix {
  const builder = new MatrixBuilder(magnet.size, magnet.size);
  magnet.moment.forEach((moment, i) => builder.add(i, i, shift * moment));
  for (const matrix of terms.flatMap(({ matrices = [] }) => matrices)) {
    if (matrix.block !== 1) continue;
    const sums = new Float64Array(magnet.size);
    matrix.forEach((i, _, place) => (sums[i] += matrix.values[place]));
    builder.addMatrix(matrix);
    sums.forEach((sum, i) => builder.add(i, i, Math.abs(sum)));
  }
  return builder.build();
}

function inverseOf(matrix: SparseMatrix, points: Float64Array, backend: Backend): LinearOperator {
  const plan = new CholeskyPlan(matrix, points);
  try {
    if (plan.factorBytes + plan.temporaryBytes <= BUDGET)
      return new CholeskyFactor(backend, plan, matrix);
  } catch (error) {
    if (!(error instanceof NotPositiveDefiniteError)) throw error;
  }
  // The diagonal leads to the same modes, in more iterations.
  const diagonal = matrix.diagonal();
  return { apply: (b, x) => b.forEach((value, i) => (x[i] = value / Math.abs(diagonal[i]))) };
}

/** An approximate inverse of the spins' stiffness, which takes the mesh out of the number of iterations. */
export function spinPreconditioner(model: Model, backend: Backend, shift: number): LinearOperator {
  const { size, lattices } = model.magnet;
  const points = new Float64Array(3 * size);
  for (const { space, offset } of lattices) points.set(space.points, 3 * offset);
  const inverse = inverseOf(isotropicStiffness(model, shift), points, backend);
  const component = backend.f64(size);
  return {
    apply(b, x) {
      for (let d = 0; d < 3; d++) {
        for (let i = 0; i < size; i++) component[i] = b[3 * i + d];
        inverse.apply(component, component);
        for (let i = 0; i < size; i++) x[3 * i + d] = component[i];
      }
    },
  };
}
