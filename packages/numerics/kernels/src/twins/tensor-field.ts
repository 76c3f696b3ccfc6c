// Tensors at the sites of a mesh, such as strain and stress. A symmetric tensor has six numbers in
// Mandel's notation: xx, yy, zz, √2 yz, √2 xz, √2 xy.

/** The Mandel index of the component (i, j), at 3i + j. */
const INDEX = [0, 5, 4, 5, 1, 3, 4, 3, 2];

/** The derivative of the Mandel component INDEX[3i + j] of m⊗m by m_i, over m_j. */
const slope = (i: number, j: number): number => (i === j ? 2 : Math.SQRT2);

/**
 * y = scale·T x + keep·y at each site, with the matrix T of its region, stored by columns; y is
 * not read if keep = 0. An item is a site.
 */
export function regionProduct(
  begin: number,
  end: number,
  rows: number,
  columns: number,
  region: Int32Array,
  matrices: Float64Array,
  x: Float64Array,
  y: Float64Array,
  scale: number,
  keep: number,
): void {
  for (let site = begin; site < end; site++) {
    for (let r = 0, out = rows * site; r < rows; r++, out++) {
      let sum = 0;
      for (let c = 0; c < columns; c++)
        sum += matrices[(region[site] * columns + c) * rows + r] * x[columns * site + c];
      y[out] = keep === 0 ? scale * sum : scale * sum + keep * y[out];
    }
  }
}

/** d = Σ share·m⊗m over the nodes in each row of a sparse matrix. An item is a row, or site. */
export function dyads(
  begin: number,
  end: number,
  rowStart: Int32Array,
  node: Int32Array,
  share: Float64Array,
  m: Float64Array,
  d: Float64Array,
): void {
  d.fill(0, 6 * begin, 6 * end);
  for (let site = begin; site < end; site++) {
    for (let k = rowStart[site]; k < rowStart[site + 1]; k++) {
      for (let i = 0, at = 3 * node[k]; i < 3; i++) {
        for (let j = i; j < 3; j++)
          d[6 * site + INDEX[3 * i + j]] +=
            share[k] * (i === j ? 1 : Math.SQRT2) * m[at + i] * m[at + j];
      }
    }
  }
}

/**
 * Adds the derivative by m of a function of `dyads`, whose derivative by them is s. It takes the
 * transposed matrix. An item is a node.
 */
export function dyadGradient(
  begin: number,
  end: number,
  rowStart: Int32Array,
  site: Int32Array,
  share: Float64Array,
  m: Float64Array,
  s: Float64Array,
  gradient: Float64Array,
): void {
  for (let node = begin; node < end; node++) {
    for (let k = rowStart[node]; k < rowStart[node + 1]; k++) {
      for (let i = 0; i < 3; i++) {
        for (let j = 0; j < 3; j++)
          gradient[3 * node + i] +=
            share[k] * slope(i, j) * s[6 * site[k] + INDEX[3 * i + j]] * m[3 * node + j];
      }
    }
  }
}

/**
 * Adds each node's 3×3 block of the second derivative, if that by a site's dyad is its volume
 * times the symmetric 6×6 matrix of its region. An item is a node.
 */
export function dyadHessian(
  begin: number,
  end: number,
  rowStart: Int32Array,
  site: Int32Array,
  share: Float64Array,
  m: Float64Array,
  s: Float64Array,
  region: Int32Array,
  matrices: Float64Array,
  volume: Float64Array,
  blocks: Float64Array,
): void {
  for (let node = begin; node < end; node++) {
    for (let k = rowStart[node]; k < rowStart[node + 1]; k++) {
      for (let entry = 0; entry < 9; entry++) {
        const r = Math.floor(entry / 3),
          c = entry % 3;
        let sum = 0;
        for (let i = 0; i < 3; i++) {
          for (let j = 0; j < 3; j++) {
            const q = matrices[36 * region[site[k]] + 6 * INDEX[3 * r + i] + INDEX[3 * c + j]];
            sum += slope(r, i) * m[3 * node + i] * q * slope(c, j) * m[3 * node + j];
          }
        }
        blocks[9 * node + entry] +=
          share[k] *
          (share[k] * volume[site[k]] * sum + slope(r, c) * s[6 * site[k] + INDEX[entry]]);
      }
    }
  }
}
