import { spinloom } from '../support/command.js';
import { expectNear } from '../support/scaled.js';

describe('spinloom skyrmion', () => {
  const run = (...more) =>
    spinloom(['skyrmion', '--A', '15 pJ/m', '--K', '0.6MJ/m^3', '--thickness', '1nm', ...more]);

  test('prints radius and energy', () => {
    expect(run('--D', '3 mJ/m^2').stdout).toMatch(/radius: 6.728 nm\nenergy: 2.6268e-19 J/);
    expectNear(JSON.parse(run('--D', '-3 mJ/m^2', '--json').stdout).radius, 6.7279e-9, 1e-5);
  });

  test('says when there is none, and what is missing', () => {
    expect(run('--D', '4 mJ/m^2')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/No isolated skyrmion.*3.820 mJ/),
    });
    expect(run('--D', '3 mJ/m^2', '--field', '10 mT')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/--Ms: This value is missing/),
    });
  });
});
