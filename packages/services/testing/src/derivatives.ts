import type { Model } from '@spinloom/core';

const STEP = 1e-5;

/** A fixed direction with no relation to the mesh. */
const wobble = (i: number): number => Math.sin(12.9898 * (i + 1) ** 2);

/** The relative gap between the model's gradient and the central difference of its energy. */
export function gradientMismatch(model: Model): number {
  const { vectors, now } = model;
  const [gradient, m] = [vectors.create(), vectors.create()];
  const [above, below] = [STEP, -STEP].map((step) => {
    now.m.forEach((x, i) => (m[i] = x + step * wobble(i)));
    return model.energy({ ...now, m }, gradient);
  });
  model.energy(now, gradient);
  const slope = gradient.reduce((sum, g, i) => sum + g * wobble(i), 0);
  return Math.abs((above - below) / (2 * STEP) - slope) / vectors.norm(gradient);
}

/** The relative gap between a local term's blocks and the central difference of its gradient. */
export function hessianMismatch(model: Model, name: string): number {
  const { vectors, now } = model;
  const term = model.terms.find((each) => each.name === name)!;
  const m = vectors.create();
  const [above, below] = [STEP, -STEP, 0].map((step) => {
    const gradient = vectors.create();
    now.m.forEach((x, i) => (m[i] = x + step * wobble(i)));
    term.evaluate!({ ...now, m }, gradient);
    return gradient;
  });
  const blocks = model.backend.f64(3 * m.length);
  term.addHessian!(now, blocks);
  vectors.linear(above, 0.5 / STEP, above, -0.5 / STEP, below);
  above.forEach(
    (slope, i) =>
      (below[i] = [0, 1, 2].reduce(
        (gap, c) => gap - blocks[3 * i + c] * wobble(i - (i % 3) + c),
        slope,
      )),
  );
  return vectors.norm(below) / vectors.norm(above);
}
