import { spawn, spawnSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { bin } from './command.js';
import { testWith } from './optional.js';
import { until, watch } from './sweep.js';

export const testInChromium = testWith('chromium', 'chromium', '--version');

let browser;
const commands = [];
afterAll(async () => {
  commands.forEach((command) => command.kill());
  await (await browser)?.close();
});

/** A page that can reach loopback only. `faults` collects its errors, and `requests` its addresses. */
export async function openPage(url) {
  browser ??= chromium.launch({
    executablePath: spawnSync('which', ['chromium'], { encoding: 'utf8' }).stdout.trim(),
    args: [
      '--use-angle=swiftshader',
      '--enable-unsafe-swiftshader',
      '--disable-quic',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
  const page = await (await browser).newPage({ viewport: { width: 1100, height: 620 } });
  page.setDefaultTimeout(180_000);
  const [faults, requests] = [[], []];
  page.on('pageerror', ({ message }) => faults.push(message));
  page.on('console', (entry) => entry.type() === 'error' && faults.push(entry.text()));
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(url);
  return { page, faults, requests };
}

/** Starts the built command, and waits for the address that it prints. */
export async function serve(args, cwd) {
  const state = watch(spawn(process.execPath, [bin, ...args], { cwd }));
  const { command, exit } = state;
  commands.push(command);
  await until(() => state.output.includes('http:') || command.exitCode !== null);
  expect(state.output).toContain('http:');
  return { url: /http:\S+\//.exec(state.output)[0], stop: () => (command.kill('SIGINT'), exit) };
}

/** Waits until the viewer has drawn what was asked of it. */
export const drawn = (page) => page.waitForSelector('#stage[aria-busy=false] #legend svg');

/**
 * A picture, by default the 3D scene alone: the share of its pixels that pass a test, and how far to
 * the right anything but the background reaches.
 */
export async function pixelsOf(page, source) {
  if (!source) await drawn(page);
  const style = '#stage > :not(#scene) { visibility: hidden }';
  source ??= `data:image/png;base64,${(await page.screenshot({ style, clip: await page.locator('#scene').boundingBox() })).toString('base64')}`;
  const [width, text] = await page.evaluate(async (src) => {
    const image = Object.assign(new Image(), { src });
    await image.decode();
    const context = new OffscreenCanvas(240, 240).getContext('2d');
    context.imageSmoothingEnabled = false;
    context.drawImage(image, 0, 0, 240, 240);
    return [image.width, context.getImageData(0, 0, 240, 240).data.join()];
  }, source);
  const data = text.split(',').map(Number);
  const pixels = Array.from({ length: 240 * 240 }, (_, i) => data.slice(4 * i, 4 * i + 3));
  const background = String(pixels[241]);
  return {
    share: (passes) => pixels.filter(passes).length / pixels.length,
    right:
      (width / 240) *
      pixels.reduce(
        (most, pixel, i) => (String(pixel) === background ? most : Math.max(most, i % 240)),
        0,
      ),
  };
}
