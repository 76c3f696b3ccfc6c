import { boxMesh, cross, dot, normalise, subtract, vectorAt } from '@spinloom/mesh';
import fc from 'fast-check';
import { placeArrows } from './arrows.js';
import { decodeFrame, encodeFrame } from './frame.js';
import { cornersOf, sample, sectionOf, surfaceOf } from './patch.js';

const { points, tetrahedra } = boxMesh([3, 2, 1], [3, 4, 2]);
/** Region 7 is x < 1, and region 9 the rest. */
const region = new Int32Array(tetrahedra.length / 4).map((_, element) =>
  tetrahedra.subarray(4 * element, 4 * element + 4).every((node) => points[3 * node] <= 1) ? 7 : 9,
);
const mesh = { points, tetrahedra, region };
const all = new Set([7, 9]);

/** Each triangle's first corner, and its normal times its area. */
function facets(patch) {
  const corners = cornersOf(patch, mesh, points);
  return patch.elements.map((_, triangle) => {
    const [a, b, c] = [0, 1, 2].map((k) => vectorAt(corners, 3 * triangle + k));
    return [a, cross(subtract(b, a), subtract(c, a)).map((x) => x / 2)];
  });
}
const sum = (values) => values.reduce((a, b) => a + b, 0);

test.each([
  [[7, 9], 6, 22],
  [[7], 2, 10],
  [[9], 4, 16],
  [[], 0, 0],
])('the surface of the regions %j encloses their volume', (ids, volume, area) => {
  const surface = facets(surfaceOf(mesh, new Set(ids)));
  expect(sum(surface.map(([x, n]) => dot(x, n) / 3))).toBeCloseTo(volume, 12);
  expect(sum(surface.map(([, n]) => Math.hypot(...n)))).toBeCloseTo(area, 12);
});

test('a section has the area of the plane, faces along its normal, and keeps a linear field', () => {
  const slope = fc.integer({ min: -12, max: 12 }).map((i) => i / 100);
  fc.assert(
    fc.property(slope, slope, fc.constantFrom(1, -1), (a, b, side) => {
      const normal = normalise([a, b, side]);
      const patch = sectionOf(mesh, points, all, { normal, offset: dot(normal, [1.5, 1, 0.5]) });
      const areas = facets(patch).map(([, n]) => dot(n, normal));
      expect(Math.min(...areas)).toBeGreaterThan(-1e-12);
      expect(sum(areas)).toBeCloseTo(6 / Math.abs(normal[2]), 10);
      const height = Array.from({ length: points.length / 3 }, (_, node) =>
        dot(normal, subtract(vectorAt(points, node), [1.5, 1, 0.5])),
      );
      const values = sample(patch, mesh, { components: [''], location: 'node' }, height);
      expect(Math.max(...values.map(Math.abs))).toBeLessThan(1e-12);
    }),
  );
});

test('a field does not bleed into a region where it is not defined', () => {
  const patch = surfaceOf(mesh, all);
  const values = sample(
    patch,
    mesh,
    { components: [''], location: 'node', regions: [7] },
    points.map(() => 1),
  );
  expect([...values]).toEqual(
    patch.elements.flatMap((element) => Array(3).fill(region[element] === 7 ? 1 : NaN)),
  );
});

test('arrows stand on a square grid on each side, and carry the field of their place', () => {
  const corners = cornersOf(surfaceOf(mesh, all), mesh, points);
  const arrows = placeArrows(corners, 0.25);
  expect(arrows).toHaveLength(22 / 0.25 ** 2);
  const top = arrows.filter(({ normal }) => normal[2] === 1);
  expect(new Set(top.map(({ position }) => position[0].toFixed(3))).size).toBe(12);
  for (const { position, valueOf } of top)
    expect(
      valueOf(
        corners.map((x) => 2 * x),
        3,
      )[1],
    ).toBeCloseTo(2 * position[1], 12);
});

test('a frame survives its encoding, with and without its mesh', () => {
  const values = new Map([
    ['µ', Float32Array.of(1, 2, 3)],
    ['b', Float32Array.of(4)],
  ]);
  for (const frame of [{ mesh, values }, { values }]) {
    const whole = { meshId: 'a', fields: [], ...frame };
    expect(decodeFrame(encodeFrame(whole).buffer)).toEqual(whole);
  }
});
