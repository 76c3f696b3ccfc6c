/// <reference lib="dom" />
import { escape } from './text.js';

/** A picture with its note, and buttons that save it. */
export function figure(picture: string, note = ''): string {
  const buttons = ['svg', 'png'].map(
    (type) =>
      `<button type="button" data-save="${type}" title="Save as ${type.toUpperCase()}">${type.toUpperCase()}</button>`,
  );
  return `<figure>${picture}<span class="save">${buttons.join('')}</span>${note && `<figcaption>${escape(note)}</figcaption>`}</figure>`;
}

/** Makes those buttons work. Reports carry its text, so it may use nothing from outside itself. */
export function enableSaving(): void {
  document.addEventListener('click', async (event) => {
    const button = (event.target as Element).closest<HTMLElement>('[data-save]');
    if (!button) return;
    const picture = button
      .closest('figure')!
      .querySelector('svg')!
      .cloneNode(true) as SVGSVGElement;
    picture.querySelectorAll('.cursor').forEach((mark) => mark.remove());
    const text = new XMLSerializer().serializeToString(picture);
    const link = document.createElement('a');
    link.href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}`;
    if (button.dataset.save === 'png') {
      const image = Object.assign(new Image(), { src: link.href });
      await image.decode();
      const canvas = document.createElement('canvas');
      [canvas.width, canvas.height] = [3 * image.width, 3 * image.height];
      canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
      link.href = canvas.toDataURL();
    }
    const name = picture.getAttribute('aria-label')!.replace(/[^\p{L}\d]+/gu, '-');
    link.download = `${name.replace(/^-|-$/g, '').toLowerCase()}.${button.dataset.save}`;
    link.click();
  });
}

/** What the report and the viewer share. */
export const STYLE = `
* { box-sizing: border-box; }
body { margin: 0; background: #f3f5f7; color: #27303a; font: 14px/1.45 system-ui, Helvetica, Arial, sans-serif; }
button, select, input { font: inherit; color: inherit; accent-color: #0072b2; }
button { background: #fff; border: 1px solid #ccd3da; border-radius: 5px; padding: 2px 9px; cursor: pointer; }
button:hover { background: #e9f2f9; }
a { color: #0072b2; }
figure { position: relative; margin: 0; padding: 4px; background: #fff; border: 1px solid #dfe4e9; border-radius: 8px; break-inside: avoid; }
figure > svg { display: block; width: 100%; height: auto; }
figcaption { padding: 2px 12px 8px; color: #5b6673; font-size: 12.5px; }
.save { position: absolute; top: 8px; right: 8px; display: flex; gap: 4px; font-size: 11px; color: #5b6673; }
.save button { padding: 0 6px; }
.status { padding: 2px 10px; border-radius: 12px; background: #fdf0d0; color: #6b4e00; font-size: 13px; font-weight: 600; vertical-align: middle; }
.status.completed { background: #dcf3e6; color: #12603a; }
.status.failed { background: #fde0dd; color: #9b1c12; }
.warning, .error { margin: 8px 0; padding: 8px 12px; border-left: 4px solid #e69f00; border-radius: 4px; background: #fff7e3; white-space: pre-wrap; overflow-wrap: anywhere; }
.error { border-color: #c62f22; background: #fdecea; }
@media print { body { background: #fff; } .save { display: none; } }
`;
