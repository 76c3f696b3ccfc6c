import { OrderControl } from './order-control.js';

const FREE = Array(5).fill(Infinity);

/** The orders after each of some steps. `proposals` are τ* of the orders 1 to 5. */
function drive(control, proposals, steps) {
  control.state.wanted ||= 1;
  return Array.from({ length: steps }, () => {
    control.accept(control.state.wanted, (order) => proposals[order - 1]);
    return control.state.order;
  });
}
const RISING = [1, 1.05, 1.1, 1.15, 1.2];

test('the plain control moves by one order, and holds order k for k steps', () => {
  const control = new OrderControl('plain', 1, 4, FREE);
  expect(drive(control, RISING, 10)).toEqual([2, 2, 3, 3, 3, 4, 4, 4, 4, 4]);
  expect(drive(control, RISING.toReversed(), 7)).toEqual([3, 3, 3, 2, 2, 1, 1]);
});

test.each([
  ['plain', 100, 2.4],
  ['plain', 0.01, 0.25],
  ['stabilised', 100, 1.6],
  ['stabilised', 0.01, 0.9],
])('the %s control turns a proposal of %d into %d at order 2', (kind, proposal, step) => {
  const control = new OrderControl(kind, 2, 2, FREE);
  drive(control, [proposal, proposal], 1);
  expect(control.state.wanted).toBe(step);
});

test('the stabilised control settles for 20 steps, and bars an unstable order for 50', () => {
  const control = new OrderControl('stabilised', 1, 4, FREE);
  const rise = drive(control, RISING, 70);
  expect([2, 3, 4].map((order) => rise.indexOf(order))).toEqual([1, 21, 41]);
  expect(drive(control, [1, 1.05, 1.1, 1.15, 1], 1)).toEqual([3]);
  // The quarantine, and then four stable steps.
  expect(drive(control, RISING, 60).indexOf(4)).toBe(52);
});

test('an order is passed over where it is unstable at the step of the one below', () => {
  const control = new OrderControl('plain', 1, 4, [0, Infinity, Infinity, 0.5, 0.5]);
  expect(Math.max(...drive(control, RISING, 20))).toBe(2);
});
