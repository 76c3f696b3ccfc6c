import { crc32, deflateSync } from 'node:zlib';
import { round, type Colour } from '@spinloom/graphics';

function chunk(type: string, data: Buffer): Buffer {
  const bytes = Buffer.alloc(data.length + 12);
  bytes.writeUInt32BE(data.length);
  bytes.write(type, 4);
  data.copy(bytes, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** A picture of pixels, transparent at first. Unlike shapes in SVG, it does not grow with the mesh. */
export class Raster {
  /** As PNG has them: each row starts with a byte for its filter. */
  private readonly rows: Buffer;
  private readonly depth: Float64Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.rows = Buffer.alloc(height * (1 + 4 * width));
    this.depth = new Float64Array(width * height).fill(-Infinity);
  }

  set(x: number, y: number, colour: Colour, light = 1): void {
    const at = y + 1 + 4 * (y * this.width + x);
    for (let c = 0; c < 3; c++) this.rows[at + c] = light * colour[c] + 0.5;
    this.rows[at + 3] = 255;
  }

  /**
   * Draws triangles whose corners are x and y in pixels and a height towards the eye. `values` has
   * `width` numbers for each corner, which are interpolated before they are given a colour.
   */
  paint(
    corners: Float64Array,
    values: Float64Array,
    colourOf: (value: Float64Array) => Colour,
    lightOf: (triangle: number) => number = () => 1,
  ): void {
    const width = (3 * values.length) / corners.length;
    const value = new Float64Array(width);
    for (let at = 0; at < corners.length; at += 9) {
      const x = corners[at],
        y = corners[at + 1];
      const px = corners[at + 3] - x,
        py = corners[at + 4] - y;
      const qx = corners[at + 6] - x,
        qy = corners[at + 7] - y;
      const area = px * qy - py * qx;
      const light = area === 0 ? 0 : lightOf(at / 9);
      if (light === 0) continue;
      const right = Math.min(this.width - 1, x + Math.max(0, px, qx) - 0.5);
      const bottom = Math.min(this.height - 1, y + Math.max(0, py, qy) - 0.5);
      for (let j = Math.max(0, Math.ceil(y + Math.min(0, py, qy) - 0.5)); j <= bottom; j++) {
        for (let i = Math.max(0, Math.ceil(x + Math.min(0, px, qx) - 0.5)); i <= right; i++) {
          const b = ((i + 0.5 - x) * qy - (j + 0.5 - y) * qx) / area;
          const c = ((j + 0.5 - y) * px - (i + 0.5 - x) * py) / area;
          const a = 1 - b - c;
          if (a < -1e-9 || b < -1e-9 || c < -1e-9) continue;
          const depth = a * corners[at + 2] + b * corners[at + 5] + c * corners[at + 8];
          if (depth < this.depth[j * this.width + i]) continue;
          this.depth[j * this.width + i] = depth;
          for (let d = 0, k = (width * at) / 3; d < width; d++, k++)
            value[d] = a * values[k] + b * values[k + width] + c * values[k + 2 * width];
          this.set(i, j, colourOf(value), light);
        }
      }
    }
  }

  /** The height of what has been painted at a pixel. */
  depthAt(x: number, y: number): number {
    return this.depth[Math.floor(y) * this.width + Math.floor(x)];
  }

  /** An SVG element that stretches it over a box. */
  toImage(box: { left: number; top: number; width: number; height: number }, more = ''): string {
    const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 6, 0, 0, 0]); // 8 bits of RGBA
    header.writeUInt32BE(this.width);
    header.writeUInt32BE(this.height, 4);
    const png = Buffer.concat([
      Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
      chunk('IHDR', header),
      chunk('IDAT', deflateSync(this.rows, { level: 1 })),
      chunk('IEND', Buffer.alloc(0)),
    ]);
    return `<image x="${round(box.left)}" y="${round(box.top)}" width="${box.width}" height="${box.height}" preserveAspectRatio="none" ${more} href="data:image/png;base64,${png.toString('base64')}"/>`;
  }
}
