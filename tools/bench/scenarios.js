// The scenarios of the scaling benchmarks, for about the given number of nodes.
const permalloy = { Ms: '800 kA/m', A: '13 pJ/m', alpha: 0.02 };
const pushed = {
  materials: { all: permalloy },
  initial: { m: [1, 0.25, 0.1] },
  stages: [{ run: { duration: '1 ns', every: '10 ps' }, field: ['-24.6 mT', '4.3 mT', 0] }],
};
const size = 5e-9;

/** A square film of one cell's thickness, whose stray field is a convolution. */
export function box(nodes) {
  const side = size * (Math.round(Math.sqrt(nodes / 2)) - 1);
  return { mesh: { box: [side, side, 3e-9], size }, ...pushed };
}

/** A disc, whose stray field needs boundary elements. All its nodes lie on the boundary: the worst case. */
export function disc(nodes) {
  const diameter = 2 * size * Math.round(Math.sqrt(nodes / 6) - 0.5);
  return { mesh: { cylinder: { diameter, thickness: 3e-9 }, size }, ...pushed };
}

/** A nickel film on silicon that is shaken from below. */
export function substrate(nodes) {
  const cells = Math.round(Math.cbrt(nodes)) - 1;
  const layer = (name, cells) => ({ name, cells, thickness: cells * size });
  const displacement = [{ expr: '0.5*sin(2*pi*4e9*t)*(1 - exp(-(t/1e-10)^2))', unit: 'nm' }, 0, 0];
  return {
    ...pushed,
    mesh: {
      box: [(cells + 1) * size, (cells + 1) * size],
      size,
      layers: [layer('substrate', cells - 3), layer('film', 2)],
    },
    materials: {
      film: {
        Ms: '480 kA/m',
        A: '9 pJ/m',
        alpha: 0.03,
        density: 8900,
        c11: 250e9,
        c12: 160e9,
        c44: 118e9,
        lambda100: -46e-6,
        lambda111: -24e-6,
      },
      substrate: { density: 2330, c11: 166e9, c12: 64e9, c44: 80e9 },
    },
    physics: { magnetostriction: { boundaries: { zmin: { displacement } } } },
  };
}
