import { definePlugin } from '@spinloom/core';

// docs/reference/materials.md gives the source of each value. What had no good source is left out, and so is
// the damping, which belongs to the sample. Runs of release 0.1.0 store no constants and resume with
// `materials` alone, so a change there needs the old value kept in stored-constants.ts.
export const materialLibrary = definePlugin({
  name: 'materialLibrary',
  apiVersion: 1,
  description: 'Constants of common materials',
  enabled: 'always',
  // prettier-ignore
  materials: {
    permalloy: { Ms: 800e3, A: 13e-12, density: 8740 },
    Ni: { Ms: 490e3, A: 9e-12, Kc1: -5.7e3, density: 8910, c11: 248.1e9, c12: 154.9e9, c44: 124.2e9, lambda100: -46e-6, lambda111: -24e-6 },
    Fe: { Ms: 1700e3, A: 21e-12, Kc1: 48e3, density: 7867.2, c11: 226e9, c12: 140e9, c44: 116e9, lambda100: 21e-6, lambda111: -21e-6 },
    CoFeB: { Ms: 1200e3, A: 18e-12, density: 8000, c11: 283e9, c12: 166e9, c44: 58e9, B1: -8.8e6, B2: -8.8e6 },
    FeCoSiB: { Ms: 1500e3, A: 15e-12, gamma: 1.761e11, density: 7900, c11: 280e9, c12: 172e9, c44: 54e9, lambdaS: 30e-6 },
    FeGa: { Ms: 1430e3, A: 20e-12, Kc1: 20e3, lambda100: 280e-6 },
    YIG: { Ms: 140e3, A: 3.6e-12, density: 5170, c11: 268.0e9, c12: 118.7e9, c44: 74.7e9 },
    Si: { Ms: 0, density: 2332, c11: 165.7e9, c12: 63.9e9, c44: 79.56e9 },
    SiO2: { Ms: 0, density: 2200, c11: 78.6e9, c12: 16.1e9, c44: 31.2e9 },
    GaAs: { Ms: 0, density: 5307, c11: 118.8e9, c12: 53.8e9, c44: 59.4e9 },
    GGG: { Ms: 0, density: 7080, c11: 290.0e9, c12: 116.5e9, c44: 86.7e9 },
  },
  materialDefaults: {
    permalloy: { gamma: 1.855e11, conductivity: 6.7e6 },
    Ni: { gamma: 1.94e11, conductivity: 1.4e7 },
    Fe: { gamma: 1.84e11, conductivity: 1.0e7 },
    CoFeB: { gamma: 1.885e11, conductivity: 1e6 },
  },
});
