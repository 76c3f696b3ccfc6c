import { faceGeometry, TriangleLayers } from '@spinloom/fem';
import { faceNodes, norm, subtract, type Face, type Mesh, type Vector } from '@spinloom/mesh';

/** Beyond this many of its radii, a triangle's monopole and quadrupole give its potential to 1e-5. */
const FAR = 16;

/** Σ_faces K ∫ dy/(4π|x − y|) at each point x, for a vector K that is constant on each face. */
export function sheetPotential(
  mesh: Mesh,
  sheets: ReadonlyMap<Face, Vector>,
  points: Float64Array,
): Float64Array {
  const sum = new Float64Array(points.length);
  for (const [face, [Kx, Ky, Kz]] of sheets) {
    const corners = faceNodes(mesh, face).map((node) => mesh.point(node));
    const triangle = new TriangleLayers(corners);
    const { area, centre } = faceGeometry(mesh, face);
    const [cx, cy, cz] = centre;
    const arms = corners.map((corner) => subtract(corner, centre));
    const far = (FAR * Math.max(...arms.map(norm))) ** 2;
    const moment = (p: number, q: number): number =>
      arms.reduce((total, arm) => total + (arm[p] * arm[q]) / 12, 0);
    const [xx, yy, zz] = [moment(0, 0), moment(1, 1), moment(2, 2)];
    const [yz, xz, xy] = [moment(1, 2), moment(0, 2), moment(0, 1)];
    for (let i = 0; i < points.length; i += 3) {
      const x = points[i] - cx,
        y = points[i + 1] - cy,
        z = points[i + 2] - cz;
      const square = x * x + y * y + z * z;
      let potential: number;
      if (square < far)
        potential = triangle.inverseDistance(points[i], points[i + 1], points[i + 2]);
      else {
        const inverse = 1 / square;
        const along =
          xx * x * x + yy * y * y + zz * z * z + 2 * (yz * y * z + xz * x * z + xy * x * y);
        const quadrupole = 0.5 * inverse * (3 * along * inverse - xx - yy - zz);
        potential = area * Math.sqrt(inverse) * (1 + quadrupole);
      }
      sum[i] += Kx * potential;
      sum[i + 1] += Ky * potential;
      sum[i + 2] += Kz * potential;
    }
  }
  return sum.map((value) => value / (4 * Math.PI));
}
