/** Data that a device holds. The back end releases it with the arrays of its scope. */
export interface Resident {
  release(): void;
}

export interface ResidentProduct extends Resident {
  /** y = scale·A x + keep·y, to nearly double precision; y may be x, and is not read if keep = 0. */
  apply(x: Float64Array, y: Float64Array, scale: number, keep: number): void;
}

/** Compressed sparse rows, as the kernels `csr`, `csr3` and `bsr3` take them. */
export interface SparseRows<Values = Float64Array> {
  rowStart: Int32Array;
  column: Int32Array;
  values: Values;
}

/** The matrices of the kernel `regionProduct`. */
export interface RegionMatrices {
  rows: number;
  columns: number;
  region: Int32Array;
  matrices: Float64Array;
}

/** The matrix of the kernel `applyBlocks`, which has `size` rows. */
export interface SymmetricBlocks {
  size: number;
  blocks: Int32Array;
  data: Float32Array;
}

/** The operator nodal·(scalar + blocks) of the kernel `arnoldiProduct`, on `size` nodes. */
export interface NodalOperator {
  size: number;
  scalar: SparseRows<Float32Array>;
  blocks: SparseRows<Float32Array>;
  nodal: Float32Array;
}

/** Arnoldi's process for an operator A, in single precision. Its vectors v_j are orthonormal. */
export interface KrylovBasis {
  /** Tells it that the values of the sparse matrices have changed. */
  reload?(): void;
  /** Starts from v_0 = r/length, with the current nodal blocks. */
  start(r: Float64Array, length: number): void;
  /** Sets h_i = v_i·A v_j for i ≤ j, and makes v_{j+1} from the rest of A v_j. Returns the length of that. */
  extend(j: number, h: Float64Array): number;
  /** x += scale·Σ weights_j v_j over the first `count` vectors. */
  combine(count: number, weights: Float64Array, scale: number, x: Float64Array): void;
}

export interface ResidentSolver extends Resident {
  /** Adds to x a correction that shrinks its residual r by `reduction`, in at most `limit` iterations. Returns how many. */
  improve(r: Float64Array, reduction: number, limit: number, x: Float64Array): number;
}

/** What has crossed between the host and a device. */
export interface Transfers {
  uploads: number;
  uploadedBytes: number;
  downloads: number;
  downloadedBytes: number;
}

export interface DeviceReport {
  /** The way to the device, such as `webgpu`. */
  mode: string;
  name: string;
  /** The device is a driver that computes on the CPU. */
  software: boolean;
  /** How often each of the device's kernels ran. All other work ran on the host. */
  launches: Record<string, number>;
  transfers: Transfers;
}

/**
 * A device with memory of its own. It takes whole operators, so that their data stays there, and
 * may read their arrays at any later time. An operator that it declines runs on the host's kernels.
 */
export interface Accelerator {
  /** `block` is the side of an entry, and `width` the number of values at a node. */
  sparse(matrix: SparseRows, block: 1 | 3, width: 1 | 3): ResidentProduct | undefined;
  regions(matrices: RegionMatrices): ResidentProduct | undefined;
  blocks(matrix: SymmetricBlocks): ResidentProduct | undefined;
  krylov(operator: NodalOperator): (KrylovBasis & Resident) | undefined;
  /** For a symmetric positive definite matrix of 3×3 blocks, preconditioned by its diagonal. */
  conjugateGradient(matrix: SparseRows, inverseDiagonal: Float64Array): ResidentSolver | undefined;
  /** Turns the unit vectors m at `nodes` nodes by the Cayley transform of the tangent part of step·v, into `out`. */
  cayley?(nodes: number, m: Float64Array, v: Float64Array, step: number, out: Float64Array): void;
  report(): DeviceReport;
  /** Called once, when the simulation is over. */
  close?(): void;
}
