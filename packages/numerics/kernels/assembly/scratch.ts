/** Memory of this thread's own; src/job-board.ts gives its size. */
export let scratch: usize = 0;

export function setScratch(pointer: usize): void {
  scratch = pointer;
}
