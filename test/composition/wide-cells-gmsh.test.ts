import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createSimulation } from 'spinloom';
import {
  COFEB,
  initial,
  largestTilt,
  relax,
} from '../../packages/plugins/stray-field/test/wide-cells-support.js';
import { scratch } from '../support/command.js';
import { testWith } from '../support/optional.js';

testWith(
  'gmsh',
  'gmsh',
  '--version',
)('an unstructured disc stays in its plane at ten exchange lengths', async () => {
  const file = join(scratch(), 'disc.geo');
  writeFileSync(
    file,
    'SetFactory("OpenCASCADE");\nCylinder(1) = {0, 0, 0, 0, 0, 2, 250};\nMesh.MeshSizeMax = 44;\n',
  );
  const simulation = await createSimulation({
    mesh: { file, unit: 'nm' },
    materials: { all: { ...COFEB, Ku: 8e5 } },
    initial,
    solver: { threads: 1 },
    stages: relax,
  });
  let snapshot;
  simulation.snapshots$.subscribe((each) => (snapshot = each));
  await simulation.run();
  // The uneven triangles of the rim tilt its spins a little. A collapse gives 0.9.
  expect(largestTilt(snapshot)).toBeLessThan(0.1);
});
