import { parentPort } from 'node:worker_threads';
import { JobBoard, type Seat } from './job-board.js';

parentPort!.once('message', (seat: Seat) => {
  const board = new JobBoard(seat);
  parentPort!.postMessage('ready');
  board.serve();
});
