import type { Backend } from '@spinloom/kernels';
import type { LinearOperator } from '@spinloom/linalg';

/** A way to build the demagnetising operator on the sites. */
export interface Method {
  /** The costly part, which depends on the mesh alone. */
  build(backend: Backend): LinearOperator;
  /** The whole from that part, with the energy of patterns at the scale of the mesh. `Ms` is by region. */
  complete?(backend: Backend, built: LinearOperator, Ms: readonly number[]): LinearOperator;
  forecast(): { bytes: number; notes: string[] };
}
