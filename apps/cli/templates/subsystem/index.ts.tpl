import { definePlugin, onSpins, quantity, type EnergyTerm, type Subsystem } from '@spinloom/core';

/**
 * A magnetic after-effect: a hidden vector p follows m with a delay, and pulls it back meanwhile.
 *
 *     e = (K/2) |m − p|²,    τ ∂p/∂t = m − p.
 */
export const __name__ = definePlugin({
  name: '__name__',
  apiVersion: 1,
  description: 'Magnetic after-effect',
  parameters: {
    afterEffect: { value: quantity('J/m^3', { min: 0 }), description: 'Its strength K.' },
    afterEffectTime: { value: quantity('s', { above: 0 }), description: 'Its delay τ.' },
  },
  setup({ magnet, materials }) {
    const K = (region: number): number => materials[region].get('afterEffect') ?? 0;
    const tau = (region: number): number =>
      K(region) && materials[region].require('afterEffectTime', 'an after-effect has a delay');
    // One value per spin, of all lattices.
    const stiffness = magnet.lump(() => K);
    const friction = magnet.lump(() => (region) => K(region) * tau(region));
    const p = new Float64Array(magnet.m.length);

    /** Entry i of p, a time h ahead, if m is then `m`. */
    const advanced = (i: number, m: number, h: number): number => {
      const spin = Math.floor(i / 3);
      const pull = h * stiffness[spin];
      return pull === 0 ? p[i] : p[i] + (pull * (m - p[i])) / (friction[spin] + pull);
    };

    const term: EnergyTerm = {
      name: '__name__',
      evaluate({ m, ahead }, gradient) {
        let energy = 0;
        for (let i = 0; i < m.length; i++) {
          const lag = m[i] - advanced(i, m[i], ahead);
          gradient[i] += stiffness[Math.floor(i / 3)] * lag;
          energy += (stiffness[Math.floor(i / 3)] * lag ** 2) / 2;
        }
        return energy;
      },
    };
    const subsystem: Subsystem = {
      // The core rolls these back, checkpoints them and moves them to a new mesh. Remember nothing else.
      state: { p: onSpins(magnet, p) },
      equilibrate: (m) => p.set(m),
      advance({ k, from, to }) {
        let dissipated = 0;
        for (let i = 0; i < p.length; i++) {
          const change = 2 * (advanced(i, (from[i] + to[i]) / 2, k / 2) - p[i]); // Midpoint rule
          p[i] += change;
          dissipated += (friction[Math.floor(i / 3)] * change ** 2) / k;
        }
        return { dissipated };
      },
    };
    const mean = (): number[] => magnet.mean(magnet.lattices[0], p);
    return {
      terms: [term],
      subsystems: [subsystem],
      columns: [{ names: ['px', 'py', 'pz'], values: mean }],
    };
  },
});
