import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chromium } from 'playwright-core';
import { bin } from './command.js';
import { testWith } from './optional.js';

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
  const page = await (await browser).newPage({ viewport: { width: 1280, height: 720 } });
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
  const command = spawn(process.execPath, [bin, ...args], { cwd });
  commands.push(command);
  const exit = once(command, 'close').then(([code]) => code);
  let output = '';
  const url = await new Promise((resolve, reject) => {
    command.stderr.on('data', (text) => (output += text));
    command.stdout.on('data', (text) => {
      const [found] = /http:\S+\//.exec((output += text)) ?? [];
      if (found) resolve(found);
    });
    exit.then(() => reject(new Error(output)));
  });
  return { url, stop: () => (command.kill('SIGINT'), exit) };
}

/** Waits until the viewer has drawn what was asked of it. */
export const drawn = (page) => page.waitForSelector('#stage[aria-busy=false] #legend svg');
