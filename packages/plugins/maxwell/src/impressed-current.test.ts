import { simulate } from '@spinloom/testing';
import { maxwell } from './index.js';

test('currentDensity flows in the regions that it names', async () => {
  const layers = ['wire', 'film'].map((name) => ({ name, thickness: '3 nm', cells: 1 }));
  const { samples } = await simulate(
    {
      mesh: { box: ['6 nm', '4 nm'], cells: [1, 1], layers },
      materials: { film: { Ms: 8e5, A: 1e-11, alpha: 0.1 } },
      physics: { maxwell: { field: 'total', currentDensity: { wire: ['2 A/m^2', 0, 3] } } },
      initial: { m: [0, 0, 1] },
      probes: { wire: { region: 'wire', fields: ['J'] }, film: { region: 'film', fields: ['J'] } },
      solver: { step: '50 fs' },
      stages: [{ run: { duration: '50 fs', every: '50 fs' } }],
    },
    [maxwell],
  );
  const last = samples.at(-1)!;
  expect(['wire.Jx', 'wire.Jy', 'wire.Jz', 'film.Jx'].map((name) => last[name])).toEqual(
    [2, 0, 3, 0].map((value) => expect.closeTo(value, 12)),
  );
});
