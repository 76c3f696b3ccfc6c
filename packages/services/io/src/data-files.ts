// Tells the formats apart by their content, and hands each file to its reader.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { GridField, MeshField, Table } from '@spinloom/core';
import { MeshError, type MeshFile } from '@spinloom/mesh';
import { readAbaqus } from './abaqus/read-abaqus.js';
import { readComsol } from './comsol.js';
import { readCsv } from './fields/read-csv.js';
import { readOvf } from './fields/read-ovf.js';
import { readGmsh } from './gmsh/read-gmsh.js';
import { meshGeometry } from './gmsh/run-gmsh.js';
import { readInputFile, readPlain, type ReadFile } from './input-file.js';
import { MAX_BYTES } from './limits.js';
import { readNetgenNeutral, readNetgenVol } from './netgen.js';
import { finalSnapshot } from './results/read-result.js';
import { readLegacyVtk } from './vtk/read-legacy.js';
import { readVtu } from './vtk/read-vtu.js';

/** How each format starts, and then how it starts once comment lines are dropped. */
const STARTS = { ovf: /^#\s*oommf/i, vtk: /^#\s*vtk/i, vtu: /^</, gmsh: /^\$/, abaqus: /^\*/ };
const BARE_STARTS = { vol: /^mesh3d/i, comsol: /^0\s+1\s/, neutral: /^\d+[ \t]*[\r\n]/ };
type Format = keyof typeof STARTS | keyof typeof BARE_STARTS;

function formatOf(bytes: Buffer): Format | undefined {
  const head = bytes.toString('latin1', 0, 65_536).trimStart();
  const find = (starts: Record<string, RegExp>, text: string): Format | undefined =>
    Object.keys(starts).find((format) => starts[format].test(text)) as Format | undefined;
  return find(STARTS, head) ?? find(BARE_STARTS, head.replace(/#.*/g, '').trimStart());
}

function unknown(bytes: Buffer, problem: string, remedy: string): MeshError {
  if (bytes.length === 0) return new MeshError('The file is empty.', 'Copy or export it again.');
  if (bytes.toString('latin1', 0, 23) === 'version https://git-lfs')
    return new MeshError(
      'The file is only a Git LFS pointer.',
      'Fetch its content with git lfs pull.',
    );
  return new MeshError(problem, remedy);
}

/** A mesh or an OVF field, in the units of its file. */
export function readDataFile(
  file: string,
  regions?: string,
  read: ReadFile = readInputFile,
): MeshFile | GridField {
  const bytes = readPlain(file, read);
  const format = /\.geo(_unrolled)?$/i.test(file) ? 'geo' : formatOf(bytes);
  if (format === 'vtk') return readLegacyVtk(bytes).toMesh(regions);
  if (format === 'vtu') return readVtu(bytes).toMesh(regions);
  if (format && regions !== undefined)
    throw new MeshError(
      'Only a VTK file has arrays for "regions" to choose from.',
      'Remove that key.',
    );
  switch (format) {
    case 'geo':
      return meshGeometry(file, read);
    case 'gmsh':
      return readGmsh(bytes);
    case 'vol':
      return readNetgenVol(bytes);
    case 'neutral':
      return readNetgenNeutral(bytes);
    case 'abaqus':
      return readAbaqus(bytes, file, read);
    case 'comsol':
      return readComsol(bytes);
    case 'ovf':
      return readOvf(bytes);
  }
  throw unknown(
    bytes,
    'This is not a Gmsh mesh, nor one of Netgen, VTK, Abaqus or COMSOL (.mphtxt).',
    'Convert it, for example with: gmsh FILE -save -format msh41',
  );
}

/** A mesh in the units of its file. `regions` names the cell array of a VTK file that holds them. */
export function readMeshFile(file: string, regions?: string, read?: ReadFile): MeshFile {
  const data = readDataFile(file, regions, read);
  if ('tetrahedra' in data) return data;
  throw new MeshError(
    'An OVF file holds a field, and no tetrahedra.',
    'Give the mesh as a box, and the file as the initial state: initial: {m: {file: …}}.',
  );
}

/** An output folder stands for its last snapshot. */
export function readFieldFile(file: string, read: ReadFile = readInputFile): GridField | MeshField {
  const isResult = existsSync(join(file, 'summary.json'));
  const bytes = readPlain(isResult ? finalSnapshot(file) : file, read);
  const format = formatOf(bytes);
  if (format === 'ovf') return readOvf(bytes);
  if (format === 'vtu') return readVtu(bytes);
  if (format === 'vtk') return readLegacyVtk(bytes);
  throw unknown(
    bytes,
    'This is neither an OVF nor a VTK file.',
    'Give a field in OVF 1 or 2, .vtu or .vtk.',
  );
}

export function readTableFile(
  file: string,
  decimal?: 'point' | 'comma',
  read: ReadFile = readInputFile,
): Table {
  const bytes = readPlain(file, read, MAX_BYTES.table);
  if (bytes.subarray(0, 1024).includes(0) || /^(ovf|vtk|vtu)$/.test(formatOf(bytes) ?? ''))
    throw new MeshError('This is not a table in text.', 'Save the waveform as CSV.');
  return readCsv(bytes, decimal);
}
