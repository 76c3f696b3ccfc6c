// Backward differentiation on any steps. `distances` are d_j = tₙ − t_{n−j}, for j = 1, 2, …

/** The weights that extrapolate the past values to tₙ. */
export function extrapolationWeights(distances: readonly number[]): number[] {
  return distances.map((own, j) =>
    distances.reduce((product, d, i) => (i === j ? product : (product * d) / (d - own)), 1),
  );
}

/** mⁿ = Σ weights_j mⁿ⁻ʲ + lead·vⁿ. In Karch's notation lead = τₙ/δ₀ and weights_j = −δ_j/δ₀. */
export function bdfWeights(distances: readonly number[]): { lead: number; weights: number[] } {
  const lead = 1 / distances.reduce((sum, d) => sum + 1 / d, 0);
  const weights = extrapolationWeights(distances).map((L, j) => (lead * L) / distances[j]);
  return { lead, weights };
}

const LOCUS_POINTS = 2000;

/**
 * The largest ωτ up to which uniform steps amplify no spin wave. The waves lie on the ray
 * (−α ± i) ωτ, which may meet the root locus Σ (1 − e^(−iθ))^j / j from order 3 on.
 */
export function stabilityLimit(order: number, alpha: number): number {
  if (order <= 2) return Infinity;
  if (alpha === 0) return 0;
  for (let point = 1; point < LOCUS_POINTS; point++) {
    // 1 − e^(−iθ) = 2 sin(θ/2) e^(i(π − θ)/2).
    const half = (Math.PI * point) / (2 * LOCUS_POINTS);
    let real = 0,
      imaginary = 0;
    for (let j = 1; j <= order; j++) {
      const size = (2 * Math.sin(half)) ** j / j;
      real += size * Math.cos(j * (Math.PI / 2 - half));
      imaginary += size * Math.sin(j * (Math.PI / 2 - half));
    }
    if (-real > alpha * imaginary) return Math.hypot(real, imaginary);
  }
  return Infinity;
}
