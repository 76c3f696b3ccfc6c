// Element access to arrays in linear memory.

export function at(array: usize, i: i32): usize {
  return array + ((<usize>i) << 3);
}

export function get(array: usize, i: i32): f64 {
  return load<f64>(at(array, i));
}

export function set(array: usize, i: i32, value: f64): void {
  store<f64>(at(array, i), value);
}

export function add(array: usize, i: i32, value: f64): void {
  set(array, i, get(array, i) + value);
}

export function index(array: usize, i: i32): i32 {
  return load<i32>(array + ((<usize>i) << 2));
}

export function clear(array: usize, n: i32): void {
  for (let i = 0; i < n; i++) set(array, i, 0);
}

/** sum + a·b on both lanes. */
export function madd(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function total(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}
