import { at, get, index, set } from './memory';
import { nearIntegral } from './near-integral';

const APART = 1.71;
const FAR = 9.01;
/** The weights of the first and of the last three points of the rule. */
const FIRST: f32 = 0.223381589678011,
  LAST: f32 = 0.109951743655322;

function inverseDistance(x: v128, y: v128, z: v128): v128 {
  return f32x4.div(
    f32x4.splat(1),
    f32x4.sqrt(f32x4.add(f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y)), f32x4.mul(z, z))),
  );
}

function place(values: v128, radius: v128, centre: f32): v128 {
  return f32x4.sub(f32x4.mul(values, radius), f32x4.splat(centre));
}

/** One coordinate of a point of the first triangle, less that of four points of the second. */
function from(p: usize, own: v128, to: v128): v128 {
  return f32x4.sub(f32x4.mul(v128.load32_splat(p), own), to);
}

function fromPair(p: usize, own: v128, to: v128): v128 {
  const pair = v128.load64_zero(p);
  return f32x4.sub(f32x4.mul(f32x4.shuffle(pair, pair, 0, 0, 1, 1), own), to);
}

/** The mean of 1/r over 6 × 6 points, in single precision and in units of the distance (x, y, z). */
function meanInverseDistance(
  p: usize,
  ownRadius: f32,
  q: usize,
  otherRadius: f32,
  x: f32,
  y: f32,
  z: f32,
): f64 {
  const own = f32x4.splat(ownRadius),
    other = f32x4.splat(otherRadius);
  let qx = place(v128.load(q), other, x),
    qy = place(v128.load(q, 24), other, y),
    qz = place(v128.load(q, 48), other, z);
  let sum = f32x4.splat(0);
  for (let k: usize = 0; k < 24; k += 4) {
    const inverse = inline.always(
      inverseDistance(from(p + k, own, qx), from(p + k + 24, own, qy), from(p + k + 48, own, qz)),
    );
    sum = f32x4.add(sum, f32x4.mul(inverse, f32x4.splat(k < 12 ? FIRST : LAST)));
  }
  sum = f32x4.mul(sum, f32x4(FIRST, FIRST, FIRST, LAST));
  qx = place(v128.load64_splat(q, 16), other, x);
  qy = place(v128.load64_splat(q, 40), other, y);
  qz = place(v128.load64_splat(q, 64), other, z);
  for (let k: usize = 0; k < 24; k += 8) {
    const inverse = inline.always(
      inverseDistance(
        fromPair(p + k, own, qx),
        fromPair(p + k + 24, own, qy),
        fromPair(p + k + 48, own, qz),
      ),
    );
    const low = LAST * (k < 12 ? FIRST : LAST),
      high = LAST * (k < 8 ? FIRST : LAST);
    sum = f32x4.add(sum, f32x4.mul(inverse, f32x4(low, low, high, high)));
  }
  return (
    <f64>f32x4.extract_lane(sum, 0) +
    <f64>f32x4.extract_lane(sum, 1) +
    <f64>f32x4.extract_lane(sum, 2) +
    <f64>f32x4.extract_lane(sum, 3)
  );
}

function entry(shapes: usize, summaries: usize, points: usize, i: i32, j: i32): f64 {
  const a = at(summaries, 11 * i),
    b = at(summaries, 11 * j);
  const x = get(a, 0) - get(b, 0),
    y = get(a, 1) - get(b, 1),
    z = get(a, 2) - get(b, 2);
  const distance = sqrt(x * x + y * y + z * z);
  const own = get(a, 3),
    other = get(b, 3);
  if (distance < APART * (own + other)) {
    const smaller = own < other || (own == other && i < j);
    return (
      nearIntegral(at(shapes, 25 * (smaller ? i : j)), at(shapes, 25 * (smaller ? j : i))) *
      (0.25 / Math.PI)
    );
  }
  const f = 1 / distance;
  const scale = get(a, 4) * get(b, 4) * (0.25 / Math.PI) * f;
  if (distance < FAR * (own + other))
    return (
      scale *
      meanInverseDistance(
        points + 72 * i,
        <f32>(f * own),
        points + 72 * j,
        <f32>(f * other),
        <f32>(f * x),
        <f32>(f * y),
        <f32>(f * z),
      )
    );
  const xx = get(a, 5) + get(b, 5),
    yy = get(a, 6) + get(b, 6),
    zz = get(a, 7) + get(b, 7);
  const mixed =
    (get(a, 8) + get(b, 8)) * y * z +
    (get(a, 9) + get(b, 9)) * x * z +
    (get(a, 10) + get(b, 10)) * x * y;
  const along = (xx * x * x + yy * y * y + zz * z * z + 2 * mixed) * f * f;
  return scale * (1 + 0.5 * (3 * along - xx - yy - zz) * f * f);
}

export function singleLayerBlock(
  begin: i32,
  end: i32,
  shapes: usize,
  summaries: usize,
  points: usize,
  order: usize,
  row: i32,
  rows: i32,
  column: i32,
  lower: i32,
  out: usize,
): void {
  for (let k = begin, i = begin % rows, j = begin / rows; k < end; k++) {
    if (!lower || i >= j)
      set(
        out,
        k,
        inline.always(
          entry(shapes, summaries, points, index(order, row + i), index(order, column + j)),
        ),
      );
    if (++i == rows) {
      i = 0;
      j++;
    }
  }
}
