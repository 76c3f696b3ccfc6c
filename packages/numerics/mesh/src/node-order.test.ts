import { boxMesh, cylinder, inSweepOrder } from './index.js';

const corners = (mesh, nodes) => Array.from(nodes, (node) => mesh.point(node));
const bandwidth = ({ tetrahedra: t }) =>
  t.reduce((most, node, k) => Math.max(most, Math.abs(node - t[k & ~3])), 0);

test.each([
  ['film', boxMesh([300, 100, 3], [40, 20, 1])],
  ['wire', boxMesh([900, 6, 5], [200, 2, 2])],
  ['disc', cylinder(150, 3, 5)],
])('the sweep order leaves a %s as it is, and brings neighbours together', (_, mesh) => {
  const sorted = inSweepOrder(mesh);
  expect(corners(sorted, sorted.tetrahedra)).toEqual(corners(mesh, mesh.tetrahedra));
  mesh.surfaces.forEach(({ triangles }, s) =>
    expect(corners(sorted, sorted.surfaces[s].triangles)).toEqual(corners(mesh, triangles)),
  );
  expect(bandwidth(sorted)).toBeLessThan(bandwidth(mesh) / 4);
});
