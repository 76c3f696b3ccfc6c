import { parse } from 'yaml';
import type { Block } from './manual-blocks.js';

const MAX_CELLS = 4;
const MAX_OUTPUTS = 16;

const isMap = (value) => value?.constructor === Object;

/** Maps are merged, and so are lists with maps whose keys are their indices. */
const merge = (base, patch) =>
  isMap(patch) && (isMap(base) || Array.isArray(base)) && !('file' in patch || 'expr' in patch)
    ? Object.entries(patch).reduce(
        (merged, [key, value]) => Object.assign(merged, { [key]: merge(base[key], value) }),
        Array.isArray(base) ? [...base] : { ...base },
      )
    : patch;

/** A block shows alternatives by repeating a key. */
function alternatives(text: string) {
  const found = [{}];
  for (const entry of text.split(/^(?=\w+:)/m).map((part) => parse(part) ?? {})) {
    if (Object.keys(entry).some((key) => key in found.at(-1))) found.push({});
    Object.assign(found.at(-1), entry);
  }
  return found;
}

/** A small permalloy platelet, with one layer for each region that the fragment names. */
function completed(fragment, { under, with: context = {} }: Block) {
  const placed = (under?.split('.') ?? []).reduceRight(
    (inner, key) => ({ [key]: inner }),
    fragment,
  );
  const { mesh, initial, ...scenario } = [context, placed].reduce(merge, {
    materials: { all: { Ms: '800 kA/m', A: '13 pJ/m', alpha: 0.1 } },
    stages: [{ run: { duration: '2 ps', every: '0.5 ps', snapshots: '0.5 ps' } }],
  });
  const regions = Object.keys(scenario.materials).filter((name) => name !== 'all');
  const layers = (regions.length ? regions : ['body']).map((name) => ({ name, thickness: '5 nm' }));
  return {
    mesh: mesh ?? { box: ['100 nm', '50 nm'], layers, cells: [2, 1] },
    initial: initial ?? { m: [1, 0.2, 0.1] },
    ...scenario,
  };
}

export const baseScenario = completed({}, {} as Block);

/** The scenarios or sweeps that a YAML block stands for. */
export const scenariosOf = (block: Block): object[] =>
  alternatives(block.text).map((each) =>
    shortened(block.file || each.sweep ? each : completed(each, block)),
  );

function seconds(time: string | number): number {
  const [, value, prefix] = /^([\d.e+-]+) *([fpnµ]?)s?$/.exec(String(time));
  return Number(value) * { f: 1e-15, p: 1e-12, n: 1e-9, µ: 1e-6, '': 1 }[prefix];
}

/** Gives a box few cells, a run few outputs, and a sweep only its first point. */
export function shortened(original) {
  const scenario = JSON.parse(JSON.stringify(original));
  const { mesh, stages = [], sweep = {} } = scenario;
  if (mesh?.box) {
    const cells = mesh.cells ?? mesh.box.map((_, axis) => (axis < 2 ? MAX_CELLS : 1));
    Object.assign(mesh, { size: undefined, cells: cells.map((n) => Math.min(n, MAX_CELLS)) });
  }
  for (const { run } of stages) {
    const interval = run?.snapshots ?? run?.every;
    if (interval) run.duration = Math.min(seconds(run.duration), MAX_OUTPUTS * seconds(interval));
  }
  for (const [key, values] of Object.entries(sweep)) sweep[key] = [values[0] ?? values['from']];
  return scenario;
}
