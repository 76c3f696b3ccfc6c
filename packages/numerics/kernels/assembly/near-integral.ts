// A triangle is the address of its record; see src/twins/triangle-potential.ts. Lanes are two points.
import { angle, logRatio } from './elementary';
import { at, get, madd, set, total } from './memory';
import { scratch } from './scratch';

const TOLERANCE = 4e-6;
const DEEPEST = 9;

function both(t: usize, k: i32): v128 {
  return v128.load64_splat(at(t, k));
}

function dot(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return madd(madd(f64x2.mul(ax, bx), ay, by), az, bz);
}

function along(t: usize, k: i32, x: v128, y: v128, z: v128): v128 {
  return inline.always(dot(both(t, k), both(t, k + 1), both(t, k + 2), x, y, z));
}

function edgeTerm(distance: v128, radii: v128, length: v128): v128 {
  const gap = f64x2.sub(radii, length);
  const beside = f64x2.gt(gap, f64x2.mul(length, f64x2.splat(1e-14)));
  return v128.and(
    beside,
    f64x2.mul(distance, inline.always(logRatio(f64x2.add(radii, length), gap))),
  );
}

function potential(t: usize, x: v128, y: v128, z: v128): v128 {
  const ax = f64x2.sub(both(t, 0), x),
    ay = f64x2.sub(both(t, 1), y),
    az = f64x2.sub(both(t, 2), z);
  const bx = f64x2.sub(both(t, 3), x),
    by = f64x2.sub(both(t, 4), y),
    bz = f64x2.sub(both(t, 5), z);
  const cx = f64x2.sub(both(t, 6), x),
    cy = f64x2.sub(both(t, 7), y),
    cz = f64x2.sub(both(t, 8), z);
  const a = f64x2.sqrt(inline.always(dot(ax, ay, az, ax, ay, az)));
  const b = f64x2.sqrt(inline.always(dot(bx, by, bz, bx, by, bz)));
  const c = f64x2.sqrt(inline.always(dot(cx, cy, cz, cx, cy, cz)));
  const height = f64x2.abs(inline.always(along(t, 9, ax, ay, az)));
  let denominator = f64x2.mul(a, madd(inline.always(dot(bx, by, bz, cx, cy, cz)), b, c));
  denominator = madd(denominator, b, inline.always(dot(cx, cy, cz, ax, ay, az)));
  denominator = madd(denominator, c, inline.always(dot(ax, ay, az, bx, by, bz)));
  const half = inline.always(angle(f64x2.mul(both(t, 24), height), denominator));
  let sum = inline.always(
    edgeTerm(inline.always(along(t, 12, bx, by, bz)), f64x2.add(b, c), both(t, 21)),
  );
  sum = f64x2.add(
    sum,
    inline.always(edgeTerm(inline.always(along(t, 15, cx, cy, cz)), f64x2.add(c, a), both(t, 22))),
  );
  sum = f64x2.add(
    sum,
    inline.always(edgeTerm(inline.always(along(t, 18, ax, ay, az)), f64x2.add(a, b), both(t, 23))),
  );
  return f64x2.sub(sum, f64x2.mul(height, f64x2.add(half, half)));
}

/** The potential of `source` at the points u p + v q + (1 − u − v) r. */
function potentialAt(source: usize, u: v128, p: usize, v: v128, q: usize, r: usize): v128 {
  const w = f64x2.sub(f64x2.sub(f64x2.splat(1), u), v);
  return potential(
    source,
    inline.always(dot(u, v, w, both(p, 0), both(q, 0), both(r, 0))),
    inline.always(dot(u, v, w, both(p, 1), both(q, 1), both(r, 1))),
    inline.always(dot(u, v, w, both(p, 2), both(q, 2), both(r, 2))),
  );
}

/** The smoothed integrand along the edge from p to q. */
function onEdge(source: usize, p: usize, q: usize, u: v128): v128 {
  const one = f64x2.splat(1);
  const s = f64x2.mul(f64x2.mul(u, u), f64x2.sub(f64x2.splat(3), f64x2.add(u, u)));
  return f64x2.mul(
    f64x2.mul(u, f64x2.sub(one, u)),
    potentialAt(source, s, q, f64x2.splat(0), q, p),
  );
}

const INNER = 0.5384693101056831,
  OUTER = 0.906179845938664;
const MIDDLE_WEIGHT = 128.0 / 225,
  INNER_WEIGHT = 0.47862867049936647,
  OUTER_WEIGHT = 0.23692688505618908;

/** Gauss's rule of five points on one interval, with the value at its centre given. */
function gauss(source: usize, p: usize, q: usize, centre: f64, half: f64, middle: f64): f64 {
  const inner = total(onEdge(source, p, q, f64x2(centre - half * INNER, centre + half * INNER)));
  const outer = total(onEdge(source, p, q, f64x2(centre - half * OUTER, centre + half * OUTER)));
  return 6 * half * (MIDDLE_WEIGHT * middle + INNER_WEIGHT * inner + OUTER_WEIGHT * outer);
}

function refine(
  source: usize,
  p: usize,
  q: usize,
  centre: f64,
  half: f64,
  coarse: f64,
  whole: f64,
  depth: i32,
): f64 {
  const h = half / 2;
  const middles = onEdge(source, p, q, f64x2(centre - h, centre + h));
  const left = gauss(source, p, q, centre - h, h, f64x2.extract_lane(middles, 0));
  const right = gauss(source, p, q, centre + h, h, f64x2.extract_lane(middles, 1));
  if (abs(left + right - coarse) <= TOLERANCE * whole || depth == DEEPEST) return left + right;
  return (
    refine(source, p, q, centre - h, h, left, whole, depth + 1) +
    refine(source, p, q, centre + h, h, right, whole, depth + 1)
  );
}

function edgeMean(triangle: usize, corner: i32, source: usize): f64 {
  const p = at(triangle, 3 * ((corner + 1) % 3)),
    q = at(triangle, 3 * ((corner + 2) % 3));
  const whole = gauss(
    source,
    p,
    q,
    0.5,
    0.5,
    f64x2.extract_lane(onEdge(source, p, q, f64x2.splat(0.5)), 0),
  );
  return refine(source, p, q, 0.5, 0.5, whole, whole, 0);
}

/** The sum over the three points (1 − 2a, a, a) of a triangle, for one a in each lane. */
function orbits(c: usize, source: usize, a: v128): v128 {
  const p = c,
    q = at(c, 3),
    r = at(c, 6);
  return f64x2.add(
    f64x2.add(potentialAt(source, a, p, a, q, r), potentialAt(source, a, q, a, r, p)),
    potentialAt(source, a, r, a, p, q),
  );
}

/** The corners of the parts of a triangle are kept in the scratch memory, one set for each depth. */
function triangleMean(c: usize, source: usize, depth: i32): f64 {
  const third = f64x2.splat(1.0 / 3);
  const low = total(
    f64x2.mul(
      orbits(c, source, f64x2(0.445948490915965, 0.091576213509771)),
      f64x2(0.223381589678011, 1.0 / 3 - 0.223381589678011),
    ),
  );
  const high =
    total(
      f64x2.mul(
        orbits(c, source, f64x2(0.10128650732345633, 0.47014206410511505)),
        f64x2(0.12593918054482717, 0.13239415278850616),
      ),
    ) +
    0.225 * f64x2.extract_lane(potentialAt(source, third, c, third, at(c, 3), at(c, 6)), 0);
  if (abs(high - low) <= TOLERANCE * <f64>(1 << depth) * high || depth == DEEPEST) return high;
  const part = at(scratch, 9 * depth);
  let sum: f64 = 0;
  for (let corner = -3; corner < 9; corner += 3) {
    for (let k = 0; k < 9; k++)
      set(part, k, (get(c, k) + get(c, corner < 0 ? (k + 3) % 9 : corner + (k % 3))) / 2);
    sum += triangleMean(part, source, depth + 1);
  }
  return sum / 4;
}

export function nearIntegral(first: usize, second: usize): f64 {
  if (first == second) {
    const perimeter = get(first, 21) + get(first, 22) + get(first, 23);
    let sum: f64 = 0;
    for (let k = 21; k < 24; k++)
      sum +=
        f64x2.extract_lane(
          logRatio(f64x2.splat(perimeter), f64x2.splat(perimeter - 2 * get(first, k))),
          0,
        ) / get(first, k);
    return (get(first, 24) * get(first, 24) * sum) / 3;
  }
  for (let a = 0; a < 3; a++) {
    for (let b = 0; b < 3; b++) {
      const p = at(first, 3 * a),
        q = at(second, 3 * b);
      if (get(p, 0) != get(q, 0) || get(p, 1) != get(q, 1) || get(p, 2) != get(q, 2)) continue;
      return (
        (get(first, 24) * edgeMean(first, a, second) +
          get(second, 24) * edgeMean(second, b, first)) /
        3
      );
    }
  }
  return (get(first, 24) / 2) * triangleMean(first, second, 0);
}
