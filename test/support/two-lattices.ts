import { MU0 } from '@spinloom/core';
import { NM, PS } from './scaled.js';

/** The material of Normington and Ruggeri's disk, without its DMI. */
export const material = {
  Ms: 376e3,
  A: 6.59e-12,
  alpha: 0,
  gamma: 2.21e5 / MU0,
  Ku: 150e3,
  easyAxis: [0, 0, 1],
  A0: -6.59e-12,
  latticeConstant: NM,
};
/** Its exchange and anisotropy fields, in tesla. */
export const BE = (-4 * material.A0) / (material.Ms * NM ** 2);
export const BA = (2 * material.Ku) / material.Ms;
export const hertz = (B) => (material.gamma * B) / (2 * Math.PI);

export const physics = { antiferromagnet: {} };

/** The paper's toy problem. With µ0 Ms = 1 T and γ = 1/(ps T), its units are ps and nm. */
export const toy = (alpha = 1) => ({
  Ms: 1 / MU0,
  gamma: 1 / PS,
  alpha,
  A: NM ** 2 / MU0,
  A2: NM ** 2 / (2 * MU0),
  A12: -(NM ** 2) / (2 * MU0),
  A0: (-25 * NM ** 2) / MU0,
  latticeConstant: NM,
  Ku: 12.5 / MU0,
  Ku2: 50 / MU0,
  easyAxis: [1, 1, 1],
});

/** The mean radius at which mz changes sign along the edges of a snapshot's mesh. */
export function skyrmionRadius({ mesh, fields }) {
  const m = fields.find(({ name }) => name === 'm').values;
  const radii = [];
  for (let i = 0; i < mesh.tetrahedra.length; i += 4) {
    const corners = [...mesh.tetrahedra.subarray(i, i + 4)];
    for (const p of corners.filter((node) => m[3 * node + 2] > 0)) {
      for (const q of corners.filter((node) => m[3 * node + 2] <= 0)) {
        const share = m[3 * p + 2] / (m[3 * p + 2] - m[3 * q + 2]);
        const [x, y] = [0, 1].map(
          (d) => (1 - share) * mesh.points[3 * p + d] + share * mesh.points[3 * q + d],
        );
        radii.push(Math.hypot(x, y));
      }
    }
  }
  return radii.reduce((sum, radius) => sum + radius) / radii.length;
}
