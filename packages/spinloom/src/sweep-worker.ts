// The process of one point of a sweep.
import { runPoint } from '@spinloom/sweep';
import { host } from './sweeps.js';

await runPoint(host, process.argv[2], process.argv[3]);
