import { once } from 'node:events';
import { viewResult } from '@spinloom/spinloom';
import { stopSignal } from './signals.js';

export async function view(folder: string, { port }: { port?: number }): Promise<void> {
  const viewer = await viewResult(folder, { port });
  const stopped = once(stopSignal(), 'abort');
  console.log(`Open ${viewer.url} in a browser. Ctrl-C ends the viewer.`);
  await stopped;
  await viewer.close();
}
