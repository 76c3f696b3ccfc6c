import type { Step } from '@spinloom/core';
import type { Nodes } from '../nodal.js';
import type { Past } from './past.js';

/** Karch's s_k of (4.5.1), and 1 for the order 5 that tests order 4. */
const SCALES = [NaN, 1.44, 1.8, 1.6, 1, 1];

/** τ*: the step that an order could take after a solved one. Undefined while the history is short. */
export type Estimator = (step: Step, order: number) => number | undefined;

export interface EstimatorInput {
  tolerance: number;
  nodes: Nodes;
  m: Past;
  velocity: Past;
  scratch: Float64Array;
}

/** The rms distance of a new value from the extrapolation of the old ones. */
function surprise(
  { nodes, scratch }: EstimatorInput,
  past: Past,
  value: Float64Array,
  k: number,
  degree: number,
): number {
  past.extrapolate(k, degree, scratch);
  for (let i = 0; i < scratch.length; i++) scratch[i] -= value[i];
  return nodes.norm(scratch) * nodes.rate;
}

const product = (factors: number[]): number => factors.reduce((total, x) => total * x, 1);

/** (4.5.2): τ* = τ (s_k TOL/‖mⁿ − P^k(tₙ)‖)^(1/(k+1)). */
function predictor(input: EstimatorInput): Estimator {
  return ({ k, to }, order) => {
    if (input.m.count <= order) return undefined;
    const error = surprise(input, input.m, to, k, order);
    return k * ((SCALES[order] * input.tolerance) / error) ** (1 / (order + 1));
  };
}

/** (4.1.9): τ² (τ + d₁)…(τ + d_{k−1}) ‖v[tₙ, …, t_{n−k}]‖/(k + 1) = TOL, solved for τ. */
function finiteDifference(input: EstimatorInput): Estimator {
  return ({ k, velocity }, order) => {
    if (input.velocity.count < order) return undefined;
    const distances = input.velocity.distances(k, order);
    const difference = surprise(input, input.velocity, velocity, k, order - 1) / product(distances);
    if (difference === 0) return Infinity;
    distances.pop();
    let next = k;
    // A contraction by (k − 1)/(k + 1) at worst.
    for (let sweep = 0; sweep < 40; sweep++) {
      const error =
        (next ** 2 * product(distances.map((d) => next + d)) * difference) / (order + 1);
      next *= (input.tolerance / error) ** (1 / (order + 1));
    }
    return next;
  };
}

/** (4.1.16) and (4.1.17): τ* = τ (TOL/√ε)^(1/3), with the rate √ε in units of γ µ0 Ms. */
function aPosteriori(input: EstimatorInput): Estimator {
  const start = predictor(input);
  return (step, order) => {
    if (order === 1) return start(step, order);
    if (order > 2 || input.m.count < 3) return undefined;
    const [near, far] = input.m.distances(step.k, 2);
    const rate = ((far - near) * surprise(input, input.m, step.to, step.k, 2)) / (near * far);
    return step.k * Math.cbrt((input.tolerance * input.nodes.rate) / rate);
  };
}

export const ESTIMATORS = {
  predictor,
  'finite-difference': finiteDifference,
  'a-posteriori': aPosteriori,
};
