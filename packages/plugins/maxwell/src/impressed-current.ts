import { currentsOf } from '@spinloom/core';
import type { Context } from './declaration.js';

/** Writes the impressed current density of each tetrahedron at a time, if any region has one. */
export function impressedCurrent({
  mesh,
  options,
  drive,
}: Context): (t: number, J: Float64Array) => void {
  const currents = options.currentDensity
    ? currentsOf(mesh, 'maxwell', options.currentDensity)
    : [];
  const sources = currents.map(({ region, components, path }) => {
    const elements = [...mesh.regionOf.keys()].filter(
      (element) => mesh.regionOf[element] === region,
    );
    const centroids = new Float64Array(3 * elements.length);
    elements.forEach((element, i) => {
      for (const node of mesh.tetrahedra.subarray(4 * element, 4 * element + 4))
        mesh.point(node).forEach((x, d) => (centroids[3 * i + d] += x / 4));
    });
    return { elements, drive: drive(components, centroids, path) };
  });
  return (t, J) => {
    for (const { elements, drive } of sources)
      drive.at(t).forEach((value, i) => (J[3 * elements[Math.floor(i / 3)] + (i % 3)] = value));
  };
}
