import { formatQuantity, InputError, LAB_AXES, type Material } from '@spinloom/core';
import { symmetricEigen } from '@spinloom/linalg';
import type { Context, parameters } from './declaration.js';
import { cubic, fromVoigt, matrixFunction, multiply, rotate, type Tensor4 } from './tensors.js';

type Given = Material<typeof parameters>;

/** The elastic material of a region, in the laboratory's frame. */
export interface Solid {
  /** A static body needs none, and then has 1. */
  density: number;
  /** σ = C:(ε − Z:(m⊗m) − ε0). */
  C: Tensor4;
  Z: Tensor4;
  /** Rayleigh damping: mass·M + stiffness·K. */
  damping: { mass: number; stiffness: number };
}

/** The solid of each region; none for a region, such as air, that is neither elastic nor magnetic. */
export function readSolids({ materials, magnet, options, warn }: Context): (Solid | undefined)[] {
  const magnetic = magnet.lattices[0].regions;
  return materials.map((material, r): Solid | undefined => {
    const C = readStiffness(material);
    const { name } = material.region;
    if (!C && magnetic.includes(r)) {
      throw new InputError(
        `The magnetic region "${name}" has no stiffness.`,
        'Give c11, c12 and c44, or youngsModulus and poissonRatio.',
        material.pathOf('c11'),
      );
    }
    if (!C)
      return void warn(
        `The region "${name}" has no stiffness, so it is left out of the elastic body.`,
      );
    const axes = material.get('crystalAxes') ?? LAB_AXES;
    const Z = magnetic.includes(r) ? readMagnetostriction(material, C) : cubic(0, 0, 0);
    if (!Z)
      warn(
        `The magnetic region "${name}" has no magnetostriction constants, so it does not feel strain.`,
      );
    const density =
      options.mode === 'static'
        ? (material.get('density') ?? 1)
        : material.require('density', 'elastodynamics needs the mass');
    return {
      density,
      C: rotate(C, axes),
      Z: rotate(Z ?? cubic(0, 0, 0), axes),
      damping: readDamping(material),
    };
  });
}

function readStiffness(material: Given): Tensor4 | undefined {
  const way = material.choose({
    cubic: ['c11', 'c12', 'c44'],
    isotropic: ['youngsModulus', 'poissonRatio'],
    full: ['stiffness'],
  });
  if (way === undefined) return undefined;
  const name = ({ cubic: 'c44', isotropic: 'youngsModulus', full: 'stiffness' } as const)[way];
  const C = { cubic: readCubic, isotropic: readIsotropic, full: readFull }[way](material);
  const softest = symmetricEigen(C, 6).values[5];
  if (softest <= 0) {
    throw new InputError(
      'The stiffness is unstable: some strain would have no positive energy.',
      'Check the matrix against its source; it must be positive definite.',
      material.pathOf(name),
    );
  }
  if (softest < 1e3) {
    throw new InputError(
      `The softest modulus is ${formatQuantity(softest / 2, 'Pa')}.`,
      'A bare number is in Pa: add the unit, such as 118 GPa.',
      material.pathOf(name),
    );
  }
  return C;
}

function readCubic(material: Given): Tensor4 {
  const [c11, c12, c44] = (['c11', 'c12', 'c44'] as const).map((name) =>
    material.require(name, 'a cubic stiffness has c11, c12 and c44'),
  );
  if (c12 >= c11 || c11 + 2 * c12 <= 0) {
    throw new InputError(
      `c11 = ${formatQuantity(c11, 'Pa')} and c12 = ${formatQuantity(c12, 'Pa')} make the crystal unstable.`,
      'It needs c11 > c12 and c11 + 2 c12 > 0.',
      material.pathOf('c12'),
    );
  }
  return cubic(c11, c12, c44);
}

function readIsotropic(material: Given): Tensor4 {
  const [Y, nu] = (['youngsModulus', 'poissonRatio'] as const).map((name) =>
    material.require(name, 'an isotropic stiffness has youngsModulus and poissonRatio'),
  );
  const mu = Y / (2 * (1 + nu));
  const lambda = (Y * nu) / ((1 + nu) * (1 - 2 * nu));
  return cubic(lambda + 2 * mu, lambda, mu);
}

function readFull(material: Given): Tensor4 {
  const rows = material.get('stiffness')!;
  rows.forEach((row, p) => {
    const q = row.findIndex(
      (value, column) => Math.abs(value - rows[column][p]) > 1e-9 * rows[0][0],
    );
    if (q >= 0)
      throw new InputError(
        `c${p + 1}${q + 1} and c${q + 1}${p + 1} differ.`,
        'Give both triangles of the symmetric matrix.',
        material.pathOf('stiffness'),
      );
  });
  return fromVoigt(rows);
}

function readMagnetostriction(material: Given, C: Tensor4): Tensor4 | undefined {
  const way = material.choose({
    cubic: ['lambda100', 'lambda111'],
    isotropic: ['lambdaS'],
    coupling: ['B1', 'B2'],
  });
  if (way === undefined) return undefined;
  if (way === 'coupling') {
    // The energy B1 Σ ε_ii (m_i² − 1/3) + 2 B2 Σ ε_ij m_i m_j is −ε:C:Z:(m⊗m).
    const [B1, B2] = (['B1', 'B2'] as const).map((name) =>
      material.require(name, 'B1 and B2 come as a pair'),
    );
    return multiply(
      matrixFunction(C, 6, (value) => -1 / value),
      cubic((2 * B1) / 3, -B1 / 3, B2 / 2),
    );
  }
  const names =
    way === 'cubic' ? (['lambda100', 'lambda111'] as const) : (['lambdaS', 'lambdaS'] as const);
  const [lambda100, lambda111] = names.map((name) =>
    material.require(name, 'lambda100 and lambda111 come as a pair'),
  );
  return cubic(lambda100, -lambda100 / 2, 0.75 * lambda111);
}

function readDamping(material: Given): Solid['damping'] {
  const way = material.choose({
    quality: ['qualityFactor', 'qualityFrequency'],
    rayleigh: ['rayleighMass', 'rayleighStiffness'],
  });
  if (way !== 'quality')
    return {
      mass: material.get('rayleighMass') ?? 0,
      stiffness: material.get('rayleighStiffness') ?? 0,
    };
  // Kelvin-Voigt viscosity, which does not brake a body that moves as a whole.
  const [Q, f] = (['qualityFactor', 'qualityFrequency'] as const).map((name) =>
    material.require(name, 'a quality factor holds at one frequency'),
  );
  return { mass: 0, stiffness: 1 / (2 * Math.PI * f * Q) };
}
