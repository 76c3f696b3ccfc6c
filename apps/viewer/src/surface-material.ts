import { rampColour, UNDEFINED, wheelColour, type Colour, type Ramp } from '@spinloom/graphics';
import { DataTexture, DoubleSide, LinearFilter, ShaderMaterial, Vector3, Vector4 } from 'three';

export type Palette = Ramp | 'wheel';

const textures = new Map<Palette, DataTexture>();

/** The colours come from a table, so that they are those of the legends and of the report. */
export function paletteTexture(palette: Palette): DataTexture {
  if (textures.has(palette)) return textures.get(palette)!;
  const [width, height] = [256, palette === 'wheel' ? 128 : 1];
  const colourAt = (u: number, v: number): Colour => {
    if (palette !== 'wheel') return rampColour(palette, u);
    const [angle, z] = [Math.PI * (2 * u - 1), 2 * v - 1];
    const radius = Math.sqrt(1 - z * z);
    return wheelColour(radius * Math.cos(angle), radius * Math.sin(angle), z);
  };
  const data = new Uint8Array(4 * width * height).fill(255);
  for (let i = 0; i < width * height; i++)
    data.set(
      colourAt(((i % width) + 0.5) / width, (Math.floor(i / width) + 0.5) / height).map(Math.round),
      4 * i,
    );
  const texture = new DataTexture(data, width, height);
  Object.assign(texture, { magFilter: LinearFilter, minFilter: LinearFilter, needsUpdate: true });
  textures.set(palette, texture);
  return texture;
}

/**
 * Colours each pixel by the interpolated `value`: a vector for the wheel, or a share of the ramp
 * in x. Its w is 0 where the field is not defined.
 */
export function surfaceMaterial(): ShaderMaterial {
  return new ShaderMaterial({
    side: DoubleSide,
    uniforms: {
      palette: { value: null },
      wheel: { value: true },
      edges: { value: false },
      plane: { value: new Vector4() },
      blank: { value: new Vector3(...UNDEFINED).divideScalar(255) },
    },
    vertexShader: `
      attribute vec4 value;
      attribute vec3 corner;
      varying vec4 v;
      varying vec3 lambda, place, seen;
      void main() {
        v = value;
        lambda = corner;
        place = position;
        seen = (modelViewMatrix * vec4(position, 1.0)).xyz;
        gl_Position = projectionMatrix * vec4(seen, 1.0);
      }`,
    fragmentShader: `
      uniform sampler2D palette;
      uniform bool wheel, edges;
      uniform vec4 plane;
      uniform vec3 blank;
      varying vec4 v;
      varying vec3 lambda, place, seen;
      void main() {
        vec3 facing = normalize(cross(dFdx(seen), dFdy(seen)));
        vec3 gap = smoothstep(vec3(0.0), 0.8 * fwidth(lambda) + 1e-6, lambda);
        if (dot(plane.xyz, place) > plane.w) discard;
        vec2 at = wheel ? 0.5 + 0.5 * vec2(atan(v.y, v.x + 1e-20) / 3.14159265, v.z / length(v.xyz)) : vec2(v.x, 0.5);
        vec3 colour = v.w < 0.5 || (wheel && v.xyz == vec3(0.0)) ? blank : textureLod(palette, at, 0.0).rgb;
        // Gentle, so that the colours can still be read off the legend.
        colour *= min(1.0, 0.68 + 0.36 * abs(dot(facing, vec3(-0.2, 0.35, 0.915))));
        vec3 ink = dot(colour, vec3(0.3, 0.59, 0.11)) < 0.2 ? vec3(0.7) : vec3(0.0);
        if (edges) colour = mix(colour, ink, 0.4 * (1.0 - min(gap.x, min(gap.y, gap.z))));
        gl_FragColor = vec4(colour, 1.0);
      }`,
  });
}
