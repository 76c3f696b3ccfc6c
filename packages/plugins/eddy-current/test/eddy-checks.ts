// Closed forms of the diffusion equation, each measured as a ratio to its exact value.
import { MU0 } from '@spinloom/core';
import { eddyCurrent } from '@spinloom/eddy-current';
import { boxMesh } from '@spinloom/mesh';
import {
  carve,
  columnOf,
  inspect,
  meanOf,
  Ms,
  push,
  radiusOf,
  valuesOf,
  volumeOf,
} from '../../../../test/support/conductors.js';

const meanField = (model, d) => meanOf(model.mesh, valuesOf(model, 'H_eddyCurrent'), d);

/** A column across a film 100 nm thick, whose walls make it endless for M along y. */
export const column = (cells, conductivity) => ({
  mesh: { box: [1e-7 / 8, 1e-7 / 8, 1e-7], cells: [cells / 8, cells / 8, cells] },
  materials: { all: { Ms, conductivity } },
  physics: { eddyCurrent: { air: false, magneticWalls: ['zmin', 'zmax', 'ymin', 'ymax'] } },
  initial: { m: [0, 0, 1] },
});

/** A jump of M along y, followed for a time. Returns −⟨H⟩/δM. */
function afterJump(model, time) {
  push(model, 1e-6 * time, () => [0, 1, 0]);
  for (let i = 0; i < 40; i++) push(model, time / 40);
  return -meanField(model, 1) / Ms;
}

/** −⟨H⟩/(∂M/∂t) in a steady ramp, in seconds: the added damping over µ0 γ Ms. */
function lag(model, k) {
  for (let i = 0; i < 3; i++) push(model, k, () => [0, 1e-3, 0]);
  return (-meanField(model, 1) * k) / (1e-3 * Ms);
}

export const film = (cells, conductivity = 5e6) =>
  inspect(column(cells, conductivity), [eddyCurrent], (model) => {
    const time = MU0 * conductivity * 1e-14;
    const damping = lag(model, 1000 * time) / (time / 12);
    model.equilibrate();
    return { damping, jump: afterJump(model, 0.1 * time) / 0.30212 };
  });

export const sphere = (cells, conductivity = 5e6, airGrowth = 1 + 2.4 / cells) => ({
  mesh: { sphere: { radius: 5e-8 }, size: 1e-7 / cells },
  materials: { all: { Ms, conductivity, alpha: 0 } },
  physics: { eddyCurrent: { airGrowth } },
  initial: { m: [0, 0, 1] },
});

export const ball = (cells, conductivity = 5e6) => {
  const k = 1e-12;
  const ramp = { run: { duration: 1e-11 }, field: { expr: [0, '1e9*t', 0], unit: 'T' } };
  return inspect({ ...sphere(cells, conductivity), stages: [ramp] }, [eddyCurrent], (model) => {
    const time = MU0 * conductivity * radiusOf(model.mesh) ** 2;
    // m is held, so the sphere acts as a plain conductor.
    for (let i = 0; i < 3; i++) push(model, k);
    const induced = -meanField(model, 1) / ((time / 15) * (1e9 / MU0));
    const power = columnOf(model, 'P_joule') / (((time / MU0) * 1e18 * volumeOf(model.mesh)) / 10);
    model.appliedField.set(
      [0, 0, 0].map(() => ({ evaluate: () => 0 })),
      [],
    );
    model.equilibrate();
    const damping = lag(model, k) / ((2 / 45) * time);
    model.equilibrate();
    return { damping, jump: afterJump(model, 0.1 * time) / (0.48635 - 1 / 3), induced, power };
  });
};

/** A grid with these coordinates in µm, whose outermost cells are not magnetic. */
export function inBox(axes) {
  const cells = axes.map(({ length }) => length - 1);
  const grid = boxMesh(cells, cells);
  const data = carve(grid, (point) =>
    point.every((x, d) => x > 1 && x < cells[d] - 1) ? 'magnet' : 'outside',
  );
  return { ...data, points: grid.points.map((x, i) => 1e-6 * axes[i % 3][Math.round(x)]) };
}
