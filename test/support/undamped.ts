// Undamped motions with each plugin, and their slowest frequency in Hz, roughly.
const cell = { box: ['2 nm', '3 nm', '2 nm'], cells: [1, 1, 1] };
const film = { ...cell, periodic: ['x', 'y'] };
const ferromagnet = { Ms: 8e5, A: 13e-12, alpha: 0 };
const solid = { density: 7900, youngsModulus: 2e11, poissonRatio: 0.3 };
const NiO = {
  Ms: 2e5,
  A: 1e-11,
  A12: -15e-12,
  A0: -1e-10,
  latticeConstant: 0.35e-9,
  Ku: 1e3,
  easyAxis: [0, 0, 1],
  alpha: 0,
};
const motion = (mesh, all, physics, m, B, frequency) => ({
  scenario: { mesh, materials: { all }, physics, initial: { m } },
  field: B.map((value) => `${value} T`),
  frequency,
});
const local = { strayField: false };
const clamped = { boundaries: { zmin: { displacement: [0, 0, 0] } } };

export const UNDAMPED = {
  antiferromagnet: motion(
    { ...cell, box: ['1 nm', '1 nm', '1 nm'] },
    NiO,
    { antiferromagnet: {} },
    [0, 0.01, 1],
    [0, 0, 8],
    282e9,
  ),
  'antiferromagnet without a field': motion(
    cell,
    NiO,
    { ...local, antiferromagnet: {} },
    [0, 0.01, 1],
    [0, 0, 0],
    450e9,
  ),
  'antiferromagnet in a wide cone': motion(
    cell,
    NiO,
    { ...local, antiferromagnet: {} },
    [0, 0.5, 1],
    [0, 0, 3],
    350e9,
  ),
  'film in a wide swing': motion(film, ferromagnet, {}, [1, 1, 0], [0.01, 0, 0], 2.5e9),
  'two anisotropies': motion(
    cell,
    { ...ferromagnet, Ku: 1e5, easyAxis: [1, 0, 1], Kc1: 5e4 },
    local,
    [0.3, 1, 0.2],
    [0.1, 0, 0],
    5e9,
  ),
  nutation: motion(
    { ...cell, periodic: ['x', 'y', 'z'] },
    { ...ferromagnet, inertia: 1e-12 },
    { ...local, inertial: {} },
    [0.01, 0, 1],
    [0, 0, 1],
    24e9,
  ),
  'nutation in a wide cone': motion(
    cell,
    { ...ferromagnet, inertia: 1e-12, Ku: 1e5, easyAxis: [1, 0, 0] },
    { ...local, inertial: {} },
    [1, 0, 1],
    [0, 0, 1],
    24e9,
  ),
  'free static body': motion(
    cell,
    { ...ferromagnet, ...solid, lambdaS: 1e-3 },
    { ...local, magnetostriction: { mode: 'static' } },
    [0.01, 0, 1],
    [0, 0, 0.1],
    2.8e9,
  ),
  'shear wave': motion(
    { box: ['2 nm', '2 nm', '20 nm'], cells: [1, 1, 4], periodic: ['x', 'y'] },
    { ...ferromagnet, ...solid, lambdaS: 3e-4 },
    { ...local, magnetostriction: clamped },
    [0.01, 0, 1],
    [0, 0, 1.2],
    30e9,
  ),
};

/** The stages of so many periods, with a relaxation after them that shows the energy of the motion. */
export function swinging({ scenario, field, frequency }, periods, rows) {
  const duration = periods / frequency;
  return {
    ...scenario,
    stages: [
      { run: { duration, every: duration / rows }, field },
      { relax: { escape: true }, field },
    ],
  };
}

/** The largest change of the energy, as a share of the motion's. */
export function drift(samples) {
  const [first, lowest] = [samples[0].E_total, samples.at(-1).E_total];
  return (
    Math.max(...samples.slice(0, -1).map(({ E_total }) => Math.abs(E_total - first))) /
    (first - lowest)
  );
}
