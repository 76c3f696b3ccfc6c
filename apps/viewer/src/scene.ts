// The three.js scene. Its lengths are in units of the mesh's diagonal, about the mesh's centre.
import { label, round, type Colour, type Plane } from '@spinloom/graphics';
import type { Vector } from '@spinloom/mesh';
import {
  AmbientLight,
  BufferAttribute,
  BufferGeometry,
  Color,
  ConeGeometry,
  CylinderGeometry,
  DirectionalLight,
  InstancedMesh,
  Matrix4,
  Mesh,
  MeshLambertMaterial,
  OrthographicCamera,
  Quaternion,
  Scene as Graph,
  SRGBColorSpace,
  Vector3,
  WebGLRenderer,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import { element } from './dom.js';
import { paletteTexture, surfaceMaterial, type Palette } from './surface-material.js';

/** Triangles, with x, y, z and the four numbers of `surfaceMaterial` at each corner. */
export interface Skin {
  positions: Float32Array;
  values: Float32Array;
  /** As in a `Patch`. */
  halves: readonly number[];
}

export interface Glyph {
  position: Vector;
  /** From its tail to its tip. */
  vector: Vector;
  colour: Colour;
}

export interface Content {
  surface: Skin;
  section: Skin;
  /** Cuts the surface. */
  plane?: Plane;
  palette: Palette;
  edges: boolean;
  glyphs: Glyph[];
}

/** Where the camera stands. The view along z has y upwards. */
const VIEWS: Record<string, Vector> = {
  oblique: [0.45, -1, 0.95],
  x: [1, 0, 0],
  y: [0, -1, 0],
  z: [0, -1e-4, 1],
};

function geometryOf({ positions, values, halves }: Skin): BufferGeometry {
  // Barycentric coordinates, which fall to 0 along the edges that are drawn.
  const corners = new Uint8Array(positions.length);
  for (let k = 0; k < corners.length; k += 9) corners[k] = corners[k + 4] = corners[k + 8] = 255;
  for (const triangle of halves) corners[9 * triangle + 3] = corners[9 * triangle + 6] = 255;
  return new BufferGeometry()
    .setAttribute('position', new BufferAttribute(positions, 3))
    .setAttribute('value', new BufferAttribute(values, 4))
    .setAttribute('corner', new BufferAttribute(corners, 3, true));
}

export class Scene {
  private readonly renderer: WebGLRenderer;
  private readonly graph = new Graph();
  private readonly camera = new OrthographicCamera(-1, 1, 1, -1, -10, 20);
  private readonly orbit: OrbitControls;
  private readonly skins = [0, 1].map(() => new Mesh(new BufferGeometry(), surfaceMaterial()));
  private readonly arrowShape = mergeGeometries([
    new CylinderGeometry(0.05, 0.05, 0.6, 6).translate(0, -0.2, 0),
    new ConeGeometry(0.16, 0.42, 10).translate(0, 0.29, 0),
  ]);
  private readonly arrowMaterial = new MeshLambertMaterial();
  private arrows?: InstancedMesh;
  /** Half the width and the height that must stay in sight. */
  private needed = [0.5, 0.5];
  private requested = false;

  constructor(private readonly canvas: HTMLCanvasElement) {
    this.renderer = new WebGLRenderer({ canvas, antialias: true });
    this.renderer.setClearColor('#e9edf1');
    this.camera.up.set(0, 0, 1);
    const lamp = new DirectionalLight('#fff', 1.9);
    lamp.position.set(-0.3, 0.5, 1);
    this.camera.add(lamp, lamp.target);
    this.graph.add(this.camera, new AmbientLight('#fff', 1.3), ...this.skins);
    for (const skin of this.skins) skin.frustumCulled = false;
    this.orbit = new OrbitControls(this.camera, canvas);
    this.orbit.addEventListener('change', () => this.request());
    new ResizeObserver(() => this.request()).observe(canvas);
  }

  /** The unit vector towards the user. */
  get eye(): Vector {
    return this.camera.getWorldDirection(new Vector3()).negate().toArray();
  }

  /** Turns to one of the views, and fits a box into the picture. */
  look(view: string, { centre, size }: { centre: Vector; size: Vector }): void {
    const { camera, orbit } = this;
    orbit.target.set(...centre);
    camera.position
      .set(...VIEWS[view])
      .normalize()
      .add(orbit.target);
    camera.zoom = 1;
    orbit.update();
    camera.updateMatrixWorld();
    this.needed = [0, 1].map((column) => {
      const axis = new Vector3().setFromMatrixColumn(camera.matrixWorld, column).toArray();
      return 0.58 * axis.reduce((sum, part, d) => sum + Math.abs(part) * size[d], 0);
    });
    this.request();
  }

  show({ surface, section, plane, palette, edges, glyphs }: Content): void {
    [surface, section].forEach((skin, i) => {
      const {
        geometry,
        material: { uniforms },
      } = this.skins[i];
      geometry.dispose();
      this.skins[i].geometry = geometryOf(skin);
      uniforms.palette.value = paletteTexture(palette);
      uniforms.wheel.value = palette === 'wheel';
      uniforms.edges.value = edges;
      uniforms.plane.value.fromArray(
        plane && skin === surface ? [...plane.normal, plane.offset] : [0, 0, 0, 1],
      );
    });
    this.arrows?.removeFromParent().dispose();
    const arrows = (this.arrows = new InstancedMesh(
      this.arrowShape,
      this.arrowMaterial,
      glyphs.length,
    ));
    const [up, turn, matrix, tint] = [
      new Vector3(0, 1, 0),
      new Quaternion(),
      new Matrix4(),
      new Color(),
    ];
    glyphs.forEach(({ position, vector, colour: [r, g, b] }, i) => {
      const direction = new Vector3(...vector);
      const size = new Vector3().setScalar(direction.length());
      turn.setFromUnitVectors(up, direction.normalize());
      arrows.setMatrixAt(i, matrix.compose(new Vector3(...position), turn, size));
      arrows.setColorAt(i, tint.setRGB(r / 255, g / 255, b / 255, SRGBColorSpace));
    });
    arrows.frustumCulled = false;
    this.graph.add(arrows);
    this.render();
  }

  /** The canvas holds the picture until the browser next paints. */
  render(): HTMLCanvasElement {
    const { canvas, camera, renderer } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    if (
      canvas.width !== Math.floor(width * devicePixelRatio) ||
      canvas.height !== Math.floor(height * devicePixelRatio)
    )
      renderer.setDrawingBufferSize(width, height, devicePixelRatio);
    const top = Math.max(this.needed[1], (this.needed[0] * height) / width);
    const right = (top * width) / height;
    Object.assign(camera, { left: -right, right, top, bottom: -top }).updateProjectionMatrix();
    renderer.render(this.graph, camera);
    element('triad').innerHTML = [...'xyz']
      .map((name, d) => {
        const { x, y } = new Vector3().setFromMatrixColumn(camera.matrixWorldInverse, d);
        if (Math.hypot(x, y) < 0.1) return '';
        return `<path d="M0 0l${round(26 * x)} ${round(-26 * y)}" stroke="#5b6673" stroke-width="1.5"/>${label(35 * x, 4 - 35 * y, name)}`;
      })
      .join('');
    return canvas;
  }

  private request(): void {
    if (this.requested) return;
    this.requested = true;
    requestAnimationFrame(() => {
      this.requested = false;
      this.render();
    });
  }
}
