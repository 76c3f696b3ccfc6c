/** Data that a device holds. The back end releases it with the arrays of its scope. */
export interface Resident {
  /** Frees the device's copy. */
  release(): void;
}

/** A matrix A on a device. */
export interface ResidentProduct extends Resident {
  /** y = scale·A x + keep·y, to nearly double precision; y may be x, and is not read if keep = 0. */
  apply(x: Float64Array, y: Float64Array, scale: number, keep: number): void;
}

/** Compressed sparse rows, as in a `SparseMatrix`. */
export interface SparseRows<Values = Float64Array> {
  /** The entries of row i are those from rowStart[i] up to rowStart[i + 1]. */
  rowStart: Int32Array;
  /** The column of each entry. */
  column: Int32Array;
  /** One number for each entry, or a 3×3 block: nine numbers by rows, except in a `NodalOperator`. */
  values: Values;
}

/** A small dense matrix for each region, which acts on the values at each of its sites. */
export interface RegionMatrices {
  /** The values of y at a site. */
  rows: number;
  /** The values of x at a site. */
  columns: number;
  /** The index of each site's matrix. */
  region: Int32Array;
  /** One after another, each by columns. */
  matrices: Float64Array;
}

/** The lower half of a symmetric matrix, as blocks that are dense or of low rank. */
export interface SymmetricBlocks {
  /** Its rows. */
  size: number;
  /** Six numbers for each block: first row, rows, first column, columns, rank (−1 if dense), and its start in `data`. */
  blocks: Int32Array;
  /** A dense block by columns, in full if it is on the diagonal; or for U Wᵀ the columns of U and then those of W. */
  data: Float32Array;
}

/** The operator nodal·(scalar + blocks) on vectors with x, y, z at each node. */
export interface NodalOperator {
  /** The number of nodes. */
  size: number;
  /** A matrix of numbers, which acts on each component. */
  scalar: SparseRows<Float32Array>;
  /** A matrix of 3×3 blocks. Here a block is 12 numbers: its three columns, each followed by a 0. */
  blocks: SparseRows<Float32Array>;
  /** Such a block for each node. It changes between solves. */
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

/** An iterative solver on a device. */
export interface ResidentSolver extends Resident {
  /** Adds to x a correction that shrinks its residual r by `reduction`, in at most `limit` iterations. Returns how many. */
  improve(r: Float64Array, reduction: number, limit: number, x: Float64Array): number;
}

/** What has crossed between the host and a device. */
export interface Transfers {
  /** Copies to the device. */
  uploads: number;
  /** Their total size. */
  uploadedBytes: number;
  /** Copies to the host. */
  downloads: number;
  /** Their total size. */
  downloadedBytes: number;
}

/** What a device has done. */
export interface DeviceReport {
  /** The way to the device, such as `webgpu`. */
  mode: string;
  /** The device, as its driver names it. */
  name: string;
  /** The device is a driver that computes on the CPU. */
  software: boolean;
  /** How often each of the device's kernels ran. All other work ran on the host. */
  launches: Record<string, number>;
  /** Since the start. */
  transfers: Transfers;
}

/**
 * A device with memory of its own. It takes whole operators, so that their data stays there, and
 * may read their arrays at any later time. An operator that it declines runs on the host's kernels.
 */
export interface Accelerator {
  /** `block` is the side of an entry, and `width` the number of values at a node. */
  sparse(matrix: SparseRows, block: 1 | 3, width: 1 | 3): ResidentProduct | undefined;
  /** Takes a `RegionOperator`. */
  regions(matrices: RegionMatrices): ResidentProduct | undefined;
  /** Takes a `HierarchicalMatrix`. */
  blocks(matrix: SymmetricBlocks): ResidentProduct | undefined;
  /** Takes the iteration of a `TangentSolver`. */
  krylov(operator: NodalOperator): (KrylovBasis & Resident) | undefined;
  /** For a symmetric positive definite matrix of 3×3 blocks, preconditioned by its diagonal. */
  conjugateGradient(matrix: SparseRows, inverseDiagonal: Float64Array): ResidentSolver | undefined;
  /** Turns the unit vectors m at `nodes` nodes by the Cayley transform of the tangent part of step·v, into `out`. */
  cayley?(nodes: number, m: Float64Array, v: Float64Array, step: number, out: Float64Array): void;
  /** What it has done so far, for the summary. */
  report(): DeviceReport;
  /** Called once, when the simulation is over. */
  close?(): void;
}
