export const NM = 1e-9;
/** √(A/K) is 5 nm. */
export const [A, K, THICKNESS] = [15e-12, 6e5, NM];
export const dmiFor = (kappa) => (4 * kappa * Math.sqrt(A * K)) / Math.PI;

/** A square film without stray field. It is periodic, so that no edge tilts. */
export const film = (side, cells, material, skyrmion, more = {}) => ({
  mesh: { box: [side * NM, side * NM, THICKNESS], cells: [cells, cells, 1], periodic: ['x', 'y'] },
  materials: { all: { Ms: 5.8e5, A, Ku: K, easyAxis: [0, 0, 1], alpha: 1, ...material } },
  initial: { m: { skyrmion } },
  stages: [{ run: { duration: 1e-16 } }],
  ...more,
});
