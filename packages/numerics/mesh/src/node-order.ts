import { Mesh } from './mesh.js';

/** A mesh of fewer nodes fits into the cache, and runs on one thread. */
const FEWEST = 1024;
/** An axis is swept later than another only if the mesh is this many times as long along it. */
const LONGER = 5;

/**
 * The same mesh with its nodes numbered in a sweep, fastest along the thinnest axis. Neighbours then lie
 * close in memory, and the threads each work on one slab. Call it before `makePeriodic`.
 */
export function inSweepOrder(mesh: Mesh): Mesh {
  if (mesh.nodeCount < FEWEST) return mesh;
  const { points, regionOf, regions } = mesh;
  const { low, high } = mesh.bounds();
  const axes = [0, 1, 2];
  for (const i of [0, 1, 0]) {
    const [a, b] = axes.slice(i);
    if (high[a] - low[a] > LONGER * (high[b] - low[b])) axes.splice(i, 2, b, a);
  }
  const [fast, middle, slow] = axes;
  const order = Int32Array.from({ length: mesh.nodeCount }, (_, node) => node).sort(
    (p, q) =>
      points[3 * p + slow] - points[3 * q + slow] ||
      points[3 * p + middle] - points[3 * q + middle] ||
      points[3 * p + fast] - points[3 * q + fast],
  );
  const number = new Int32Array(order.length);
  const sorted = new Float64Array(points.length);
  order.forEach((node, i) => {
    number[node] = i;
    for (let d = 0; d < 3; d++) sorted[3 * i + d] = points[3 * node + d];
  });
  const renumbered = (nodes: Int32Array): Int32Array => nodes.map((node) => number[node]);
  const surfaces = mesh.surfaces.map((surface) => ({
    ...surface,
    triangles: renumbered(surface.triangles),
  }));
  return Object.assign(new Mesh(sorted, renumbered(mesh.tetrahedra), regionOf, regions, surfaces), {
    isBox: mesh.isBox,
  });
}
