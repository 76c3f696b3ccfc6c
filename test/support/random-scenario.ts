// Small scenarios of every shape, drive and mix of plugins, from a seed.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';

const [MU0, GAMMA, SOUND] = [4e-7 * Math.PI, 1.76e11, 6000];

function dice(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat(2 ** 30)), { seed, numRuns: 300 });
  const unit = () => numbers.pop() / (2 ** 30 + 1);
  return {
    chance: (share) => unit() < share,
    pick: (...choices) => choices[Math.floor(unit() * choices.length)],
    linear: (low, high) => low + (high - low) * unit(),
    log: (low, high) => low * (high / low) ** unit(),
  };
}

/** A pulse of height 1 in time, and the time over which it changes. */
function timing({ pick, linear, log }, duration, smooth) {
  const width = duration * log(0.002, 0.4);
  // Edges fall anywhere, on a row, and at the start.
  const at = pick(linear(0.05, 0.6), linear(0.05, 0.6), 0.25, smooth ? 0.5 : 0) * duration;
  const u = `((t - ${at})/${width})`;
  const continuous = [
    `exp(-(4*${u} - 4)^2)`,
    `max(0, 1 - abs(2*${u} - 1))`,
    `sin(2*pi*${u})*(${u} > 0)*(${u} < 2)`,
    `min(1, max(0, ${u}))`,
    `(1 + tanh(8*${u} - 8))/2`,
  ];
  const jumping = [
    `(t > ${at})*(t < ${at + width})`,
    `(t >= ${at} && t < ${at + width} ? 1 : 0)`,
    `step(t - ${at})`,
    `(mod(t, ${duration / 3}) < ${width / 2})`,
    `sinc(6*${u})`,
    `step(${u})*exp(-abs(${u}))`,
  ];
  return { expr: pick(...continuous, ...(smooth ? [] : jumping)), at, width };
}

/** A drive that is anywhere and of any width. Tables go into `folder`. */
function drive(random, { length, duration, folder, widths }, size, unit, smooth = false) {
  const { pick, linear, log, chance } = random;
  const { expr, at, width } = timing(random, duration, smooth);
  widths.push(width);
  if (chance(0.15)) {
    const file = join(folder, `pulse-${widths.length}.csv`);
    const rise = smooth ? width / 2 : pick(0, width / 2);
    const rows = [
      [at, 0],
      [at + rise, size],
      [at + width, size / 2],
      [at + width + rise, 0],
    ];
    writeFileSync(file, `t (s),value\n${rows.join('\n')}\n`);
    return { file, unit, outside: 'zero' };
  }
  const [centre, reach] = [length * linear(0, 1), length * log(0.05, 0.5)];
  const place = pick(
    '1',
    `(abs(x - ${centre}) < ${reach})`,
    `(x < ${centre})`,
    `exp(-((x - ${centre})/${reach})^2)`,
    `cos(x/${reach} - t/${2 * width})`,
    smooth ? '1' : `(x/${length} < t/${duration})`,
  );
  return { expr: `${size}*${place}*${expr}`, unit };
}

/** The scenario of a seed, without its `every`; and the width of its shortest pulse. */
export function randomScenario(seed, folder) {
  const random = dice(seed);
  const { chance, pick, linear, log } = random;
  const [Ms, A] = [log(1.4e5, 1.6e6), log(3e-12, 3e-11)];
  const exchangeLength = Math.sqrt((2 * A) / (MU0 * Ms ** 2));
  const cells = pick([12, 1, 1], [6, 1, 1], [4, 3, 1], [2, 2, 2], [1, 1, 1]);
  const wide = exchangeLength * log(0.3, 10);
  const sides = [wide, wide * linear(0.6, 1), Math.min(wide, exchangeLength * log(0.3, 3))];
  const mesh = { box: sides.map((side, d) => side * cells[d]), cells };
  const all = { Ms, A, alpha: pick(0, 0, 1e-3, 0.01, 0.1, 1) };
  const physics = { strayField: chance(0.6) };
  const internal = MU0 * Ms;
  /** The fastest motion, in rad/s. */
  const rates = [GAMMA * internal * (1 + ((2 * exchangeLength) / sides[1]) ** 2)];

  if (chance(0.4))
    Object.assign(all, {
      Ku: internal * Ms * log(0.01, 0.3),
      easyAxis: [linear(0, 1), 0.3, linear(0, 1)],
    });
  if (chance(0.2)) all.Kc1 = internal * Ms * linear(-0.05, 0.05);
  if (chance(0.15)) all.Dinterface = (A / exchangeLength) * log(0.01, 0.2);
  if (chance(0.2)) {
    physics.inertial = {};
    all.inertia = log(0.03, 1) / (GAMMA * internal);
    rates.push(1 / all.inertia);
  }
  if (chance(0.2)) {
    physics.antiferromagnet = {};
    const stiffness = log(3, 100);
    Object.assign(all, {
      A0: (-stiffness * internal * Ms * 1e-18) / 4,
      latticeConstant: 1e-9,
      Ms2: Ms * pick(1, 0.8),
    });
    rates.push(Math.sqrt(stiffness) * rates[0], 0.3 * stiffness * GAMMA * internal);
  }
  const mode = pick(undefined, undefined, undefined, 'static', 'dynamic');
  if (mode) {
    Object.assign(all, {
      density: 8000,
      youngsModulus: 2e11,
      poissonRatio: 0.3,
      lambdaS: log(1e-5, 5e-4) * pick(1, -1),
    });
    physics.magnetostriction = { mode, boundaries: { xmin: { displacement: [0, 0, 0] } } };
    if (mode === 'dynamic') rates.push(SOUND / sides[2]);
  }
  const conducts = chance(0.15);
  if (conducts) {
    physics.eddyCurrent = { air: false, induction: false };
    all.conductivity = log(0.03, 3) / (MU0 * GAMMA * internal * sides[2] ** 2);
  } else if (!mode && chance(0.25)) mesh.periodic = pick(['y'], ['x', 'y']);
  if (chance(0.1))
    physics.surfaceAnisotropy = { surfaces: { zmax: { Ks: 0.1 * internal * Ms * sides[2] } } };
  if (!mesh.periodic && cells[0] > 2 && chance(0.1)) physics.pinning = { surfaces: ['xmax'] };

  const duration = Number(
    (Math.min(40 / (GAMMA * internal), 60 / Math.max(...rates)) * log(0.3, 1)).toPrecision(3),
  );
  const stage = { length: mesh.box[0], duration, folder, widths: [] };
  const strength = log(1e-3, 1);
  const driven = (size, unit, smooth) => drive(random, stage, strength * size, unit, smooth);
  const bias = [internal * log(0.05, 1), internal * linear(0, 0.1), 0].map((B) => `${B} T`);
  const field = [...bias];
  // The drives that a plugin holds start with the run, so that the relaxation sees none.
  const set = {};
  const current = (internal * Ms * sides[2]) / 3.3e-16;
  const kinds = [
    'field',
    'field',
    'spinOrbit',
    'zhangLi',
    'oersted',
    ...(mode ? ['pressure', 'strain', 'displacement', 'pressure', 'strain'] : []),
  ];
  for (const kind of new Set([pick(...kinds), ...(chance(0.3) ? [pick(...kinds)] : [])])) {
    if (kind === 'field') field[2] = driven(internal, 'T');
    else if (kind === 'strain') set['materials.all.imposedStrain'] = { xx: driven(1e3, 'ppm') };
    else if (kind === 'pressure')
      set['physics.magnetostriction.boundaries.zmax'] = { pressure: driven(100, 'MPa') };
    else if (kind === 'displacement')
      set['physics.magnetostriction.boundaries.xmax'] = {
        displacement: [driven(1e-3 * mesh.box[0], 'm', mode === 'dynamic'), 'free', 'free'],
      };
    else if (kind !== 'oersted' || !mesh.periodic) {
      if (kind === 'spinOrbit')
        Object.assign(all, { spinHallAngle: 0.3, layerThickness: sides[2] });
      if (kind === 'zhangLi') Object.assign(all, { polarisation: 0.5, xi: 0.1 });
      physics[kind] = { currentDensity: [0, 0, 0] };
      set[`physics.${kind}.currentDensity`] = [
        driven(kind === 'oersted' ? Ms / sides[2] : current / 10, 'A/m^2'),
        0,
        0,
      ];
    } else field[2] = driven(internal, 'T');
  }
  if (set['physics.magnetostriction.boundaries.xmax'])
    physics.magnetostriction.boundaries.xmax = { displacement: [0, 'free', 'free'] };
  if (set['materials.all.imposedStrain']) all.imposedStrain = { xx: 0 };
  const relaxed = chance(0.75) ? [{ relax: { escape: true }, field: bias }] : [];
  return {
    duration,
    shortest: Math.min(...stage.widths),
    withRun: (run, solver) => ({
      mesh,
      materials: { all },
      physics,
      initial: { m: [1, 0.2, 0.1] },
      solver: { threads: 1, ...solver },
      stages: [...relaxed, { run: { duration, ...run }, field, set }],
    }),
  };
}
