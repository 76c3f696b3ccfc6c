// Draws the top face of examples/wall-strip.yaml at each snapshot, coloured by mx.
import { loadSimulation } from 'spinloom';
import { css, label, rampColour, svg } from '../packages/services/graphics/dist/index.js';

/** The part of the strip that is shown, in nm; then pixels per nm, and per panel. */
const [LEFT, RIGHT] = [152, 312];
const [SCALE, PANEL] = [5, 72];

/** Only the pale middle of the ramp, on which the edges show. */
const colour = (mx) => css(rampColour('diverging', 0.5 + 0.3 * mx));

function panel({ t, mesh, fields }, index) {
  const m = fields.find(({ name }) => name === 'm').values;
  const { triangles } = mesh.surfaces.find(({ name }) => name === 'zmax');
  const shapes = [];
  for (let k = 0; k < triangles.length; k += 3) {
    const nodes = [...triangles.subarray(k, k + 3)];
    const corners = nodes.map((node) => mesh.point(node).map((x) => Number((1e9 * x).toFixed(2))));
    if (corners.some(([x]) => x < LEFT || x > RIGHT)) continue;
    const points = corners.map(([x, y]) => `${SCALE * (x - LEFT)},${SCALE * y}`).join(' ');
    const mx = nodes.reduce((sum, node) => sum + m[3 * node] / 3, 0);
    shapes.push(`<polygon points="${points}" fill="${colour(mx)}"/>`);
  }
  const title = `t = ${(1e9 * t).toFixed(1)} ns, ${mesh.nodeCount} nodes`;
  return `<g transform="translate(10 ${24 + PANEL * index})">${label(0, -6, title, 'start')}<g stroke="#222" stroke-width="0.4">${shapes.join('')}</g></g>`;
}

export async function drawWallStrip() {
  const simulation = await loadSimulation('examples/wall-strip.yaml', {
    set: { 'solver.threads': 1 },
  });
  const panels = [];
  simulation.snapshots$.subscribe((snapshot) => panels.push(panel(snapshot, panels.length)));
  await simulation.run();
  const [width, height] = [SCALE * (RIGHT - LEFT) + 20, PANEL * panels.length + 22];
  const caption = `x from ${LEFT} to ${RIGHT} nm; red is mx = 1, blue is mx = −1`;
  const content = panels.join('') + label(10, height - 8, caption, 'start');
  return svg(width, height, 'A mesh that follows a wall', content);
}
