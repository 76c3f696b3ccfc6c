export const element = <T extends Element = HTMLElement>(id: string): T =>
  document.querySelector<T>(`#${id}`)!;
export const input = (id: string): HTMLInputElement => element(id);
export const select = (id: string): HTMLSelectElement => element(id);

/** Fills a menu with values and their texts. It keeps its choice if it can, and else takes the first. */
export function offer(menu: HTMLSelectElement, options: readonly (readonly string[])[]): void {
  const key = JSON.stringify(options);
  // Rebuilding would close a menu that is open.
  if (menu.dataset.options === key) return;
  menu.dataset.options = key;
  const { value, length } = menu;
  menu.replaceChildren(...options.map(([name, text = name]) => new Option(text, name)));
  if (length > 0 && options.some(([name]) => name === value)) menu.value = value;
}

/** Runs a task one at a time. Calls that come meanwhile are merged into one more run. */
export function serially(task: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | undefined;
  let again = false;
  async function drain(): Promise<void> {
    try {
      do {
        again = false;
        await task();
      } while (again);
    } finally {
      running = undefined;
    }
  }
  return () => {
    again = true;
    return (running ??= drain());
  };
}
