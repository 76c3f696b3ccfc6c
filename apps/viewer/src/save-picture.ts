/** Downloads the scene with its legend, as PNG. `render` draws the scene. */
export async function savePicture(
  render: () => HTMLCanvasElement,
  legend: SVGSVGElement,
  name: string,
): Promise<void> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(legend))}`;
  await image.decode();
  const scene = render();
  const canvas = Object.assign(document.createElement('canvas'), {
    width: scene.width,
    height: scene.height,
  });
  const context = canvas.getContext('2d')!;
  context.drawImage(scene, 0, 0);
  context.scale(devicePixelRatio, devicePixelRatio);
  context.drawImage(image, scene.clientWidth - image.width - 10, 10);
  Object.assign(document.createElement('a'), {
    href: canvas.toDataURL(),
    download: `${name}.png`,
  }).click();
}
