import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { MeshError, type MeshFile } from '@spinloom/mesh';
import { printable, readInputFile, readPlain, type ReadFile } from '../input-file.js';
import { MAX_BYTES } from '../limits.js';
import type { GmshContent } from './content.js';
import { needsCopy, mirror, mirrored, withNamedFiles } from './geo-script.js';
import { readGmshContent } from './read-gmsh.js';

const MINUTES = 30;
const BY_HAND = 'gmsh -3 FILE.geo';

/**
 * What runs after the user's script, and so overrides its options. One thread makes the mesh the same
 * each time. Without SaveAll, Gmsh leaves out the volumes that are in no physical group.
 */
const EPILOGUE = `General.Terminal = 1; General.Verbosity = 4;
General.NumThreads = 1;
Mesh.MaxNumThreads1D = 1; Mesh.MaxNumThreads2D = 1; Mesh.MaxNumThreads3D = 1;
If (Mesh.NbTetrahedra + Mesh.NbHexahedra + Mesh.NbPrisms + Mesh.NbPyramids == 0)
  Mesh 3;
EndIf
Mesh.Format = 1; Mesh.MshFileVersion = 4.1; Mesh.SaveAll = 1; Mesh.PartitionSplitMeshFiles = 0;
Save "mesh.msh";
`;

/** Runs scripts with the Gmsh on the PATH, and returns all that it printed. */
function runGmsh(scripts: readonly string[], unmirror: (text: string) => string): string {
  const { error, status, stdout, stderr } = spawnSync(
    'gmsh',
    [...scripts, '-', '-nt', '1', '-v', '4'],
    {
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'pipe'],
      timeout: MINUTES * 60_000,
      maxBuffer: 2 ** 28,
    },
  );
  const code = (error as NodeJS.ErrnoException | undefined)?.code;
  if (code === 'ENOENT')
    throw new MeshError(
      'A .geo file needs Gmsh, which is not on the PATH.',
      `Install it, or mesh the file elsewhere (${BY_HAND}) and name the .msh file.`,
    );
  if (code === 'ETIMEDOUT')
    throw new MeshError(
      `Gmsh has not finished in ${MINUTES} minutes.`,
      `Use larger elements, or run ${BY_HAND} and name the .msh file.`,
    );
  // Gmsh goes on after an error, and may write a part of the model.
  const log = unmirror(`${stderr}\n${stdout}`);
  const [, complaint] = /Error\s*: (.*)/.exec(log) ?? [];
  if (!complaint && status === 0) return log;
  throw new MeshError(
    `Gmsh could not mesh it: ${printable(complaint ?? error?.message ?? 'it reported a failure', 400)}.`,
    `Run ${BY_HAND} to see all its messages.`,
  );
}

/** The mesh of a script, and the files that went into it. */
function meshScript(script: string): { content: GmshContent; inputs: string[] } {
  const folder = mkdtempSync(join(tmpdir(), 'spinloom-'));
  const [last, out, root] = ['last.geo', 'mesh.msh', 'mirror'].map((name) => join(folder, name));
  try {
    writeFileSync(last, EPILOGUE);
    const named = withNamedFiles([script, `${script}.opt`]);
    // Nothing runs after an Exit, so a copy of the script gets the epilogue before it.
    // Gmsh turns to an included file only at the end of the line.
    const copied = named.some(needsCopy);
    if (copied) mirror(named, root, `Include "${last}";\n`);
    const log = runGmsh([copied ? mirrored(root, script) : script, last], (text) =>
      text.replaceAll(mirrored(root, resolve('/')), resolve('/')),
    );
    if (!existsSync(out))
      throw new MeshError(
        'Gmsh ended before it wrote a mesh.',
        'Remove Exit from the files that the script includes.',
      );
    const logged = (verb: string): string[] =>
      [...log.matchAll(new RegExp(`: ${verb} '(.*)'\\.\\.\\.`, 'g'))].map(([, name]) =>
        resolve(name),
      );
    const others = new Set([last, ...logged('Writing')]);
    const inputs = withNamedFiles([
      ...named,
      ...logged('Reading').filter((file) => !others.has(file)),
    ]);
    try {
      const content = readGmshContent(readPlain(out, readInputFile));
      return { content, inputs: inputs.filter((file) => !others.has(file)) };
    } catch (fault) {
      // Its line would be that of the temporary mesh.
      throw fault instanceof MeshError ? new MeshError(fault.message, fault.remedy) : fault;
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Meshes a .geo file, unless it does that itself. Every file that it draws on is passed to `read`. */
export function meshGeometry(file: string, read: ReadFile): MeshFile {
  const warnings: string[] = [];
  const listed = (tags: number[]): string => printable(`volume(s) ${tags.join(', ')}`);
  const { content, inputs } = meshScript(resolve(file));
  const empty = content.volumeTags(({ meshed }) => !meshed);
  if (empty.length > 0) {
    const problem = `The mesh has no tetrahedra in ${listed(empty)}.`;
    const remedy = 'Put "Mesh 3;" after the last volume, and delete those that are not wanted.';
    if (content.volumeTags(({ meshed, grouped }) => grouped && !meshed).length > 0)
      throw new MeshError(problem, remedy);
    warnings.push(`${problem} ${remedy}`);
  }
  for (const input of inputs) read(input, MAX_BYTES.data);
  const ungrouped = content.volumeTags(({ meshed, grouped }) => meshed && !grouped);
  if (ungrouped.length > 0 && content.volumeTags(({ grouped }) => grouped).length > 0)
    warnings.push(
      `No physical group has ${listed(ungrouped)}, so that part is region 0. Put it into a group, or delete it; BooleanFragments may have split or renumbered a volume.`,
    );
  return { ...content.finish(), warnings };
}
