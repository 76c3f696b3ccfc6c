import { runner, stack } from '../../../../test/support/torques.js';

const J = [1e11, 0, 0];
const free = { polariser: [0, 0, 1], polarisation: 0.4, layerThickness: 1e-9 };
const hall = { spinHallAngle: 0.1, layerThickness: 1e-9 };

test.each([
  ['zhangLi', {}, J, /No magnetic region has polarisation/, 'physics.zhangLi'],
  ['zhangLi', {}, { Co: J }, /"Co" has no polarisation/, 'currentDensity.Co'],
  ['zhangLi', { polarisation: 40 }, J, /40% as 0.4/, 'materials.Co.polarisation'],
  ['zhangLi', { polarisation: 1 }, undefined, /missing/, 'currentDensity'],
  ['zhangLi', { polarisation: 1 }, 1e11, /list of 3/, 'currentDensity'],
  ['zhangLi', { polarisation: 1 }, {}, /names no region/, 'currentDensity'],
  ['zhangLi', { polarisation: 1 }, { Cob: J }, /Did you mean "Co"/, 'currentDensity.Cob'],
  ['zhangLi', { polarisation: 1 }, { Co: J, 2: J }, /given twice/, 'currentDensity.Co'],
  ['zhangLi', { polarisation: 1 }, ['1 mA', 0, 0], /wrong unit/, 'currentDensity.0'],
  ['zhangLi', { polarisation: 1 }, [{ expr: '1/x' }, 0, 0], /Infinity/, 'currentDensity'],
  ['slonczewski', { ...free, polarisation: 1 }, 1, /not defined/, 'Co.polarisation'],
  ['slonczewski', { ...free, layerThickness: undefined }, 1, /no layerThickness/, 'materials.Co'],
  ['spinOrbit', hall, { Pt: J }, /"Pt" is not magnetic/, 'currentDensity.Pt'],
  ['spinOrbit', hall, [0, 0, { expr: 't' }], /along the normal/, 'currentDensity'],
  ['oersted', {}, J, /also flows in "Pt"/, 'currentDensity'],
])('%s with %j and the current %j is refused', async (plugin, own, currentDensity, text, place) => {
  const scenario = {
    mesh: stack([
      ['Pt', 2],
      ['Co', 1],
    ]),
    materials: { Co: { Ms: 8e5, A: 13e-12, ...own } },
    physics: { [plugin]: { currentDensity } },
  };
  await runner({}).expectRefusal(scenario, text, place);
});
