// Convex polygons in a plane, with their corners anticlockwise.
export type Point = [number, number];

/** Twice the signed area of the triangle abc. */
const turn = (a: Point, b: Point, c: Point): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

const between = (p: Point, q: Point, s: number): Point => [
  p[0] + s * (q[0] - p[0]),
  p[1] + s * (q[1] - p[1]),
];

/** The area that two polygons share, by Sutherland and Hodgman's clipping. */
export function sharedArea(polygon: readonly Point[], window: readonly Point[]): number {
  let kept = polygon;
  window.forEach((a, i) => {
    const b = window[(i + 1) % window.length];
    const next: Point[] = [];
    kept.forEach((p, j) => {
      const q = kept[(j + 1) % kept.length];
      const here = turn(a, b, p),
        there = turn(a, b, q);
      if (here >= 0) next.push(p);
      if (here >= 0 !== there >= 0) next.push(between(p, q, here / (here - there)));
    });
    kept = next;
  });
  return kept.slice(2).reduce((area, p, i) => area + turn(kept[0], kept[i + 1], p) / 2, 0);
}

/** The third of a triangle that belongs to each corner, cut along the medians. */
export function thirds(corners: readonly Point[]): Point[][] {
  const centre = between(corners[0], between(corners[1], corners[2], 1 / 2), 2 / 3);
  return corners.map((p, i) => [
    p,
    between(p, corners[(i + 1) % 3], 1 / 2),
    centre,
    between(p, corners[(i + 2) % 3], 1 / 2),
  ]);
}
