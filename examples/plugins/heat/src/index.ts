import {
  conductivity,
  definePlugin,
  MotionError,
  onNodes,
  optional,
  ports,
  quantity,
  rebuilt,
  Space,
  valuesAt,
  varying,
  type ImposedStrain,
  type Subsystem,
  type Varying,
} from 'spinloom/plugin';
import { Diffusion } from './diffusion.js';
import { addGilbertLoss, setJouleLoss } from './sources.js';

/** A change of temperature per step, in K, too small to limit the step. */
const AT_REST = 1e-3;

/** Heat diffusion, fed by the Gilbert and Joule losses. It acts back through the strain βT. */
export const heat = definePlugin({
  name: 'heat',
  apiVersion: 1,
  description: 'Heat diffusion with thermal strain',
  parameters: {
    heatCapacity: {
      value: quantity('J/(m^3 K)', { above: 0 }),
      description: 'Per volume. Every magnet needs it; another region without it takes no heat.',
    },
    thermalConductivity: { value: quantity('W/(m K)', { min: 0 }), description: 'κ.' },
    thermalExpansion: { value: quantity('1/K'), description: 'The linear coefficient β.' },
    conductivity,
  },
  /** The temperature above the surroundings at the start, by default 0. */
  initial: { T: varying('K').optional() },
  requires: { current: optional(ports.currentDensity) },
  provides: { strain: ports.imposedStrain },
  setup({ mesh, magnet, materials, backend, initial, ports: { current } }) {
    const C = materials.map((material, r) =>
      magnet.lattices[0].regions.includes(r)
        ? material.require('heatCapacity', 'its losses heat it')
        : material.get('heatCapacity'),
    );
    const space = new Space(mesh, { groups: C.map((value) => (value ? 0 : -1)) });
    const kappa = (r: number): number =>
      materials[r].require('thermalConductivity', 'it takes heat');
    const diffusion = new Diffusion(backend, space, (r) => C[r]!, kappa);
    const { T, rate, capacity } = diffusion;
    if (initial.T) T.set(valuesAt([initial.T as Varying], space.points, ['initial', 'T']));

    const spins = magnet.lattices.map((lattice) => magnet.spinsAt(space, lattice));
    const [power, joulePower] = [backend.f64(space.size), backend.f64(space.size)];
    const sigma = materials.map((material) => (current && material.get('conductivity')) || 0);
    const motion = new MotionError(backend, capacity, 1);
    const subsystem: Subsystem = {
      // T moves to a new mesh because it is a field, below. The power is an integral, and is found again.
      state: { T, rate: onNodes(space, rate), joulePower: rebuilt(joulePower), ...motion.state },
      follow: () => current && setJouleLoss(joulePower, space, current, sigma),
      // `relax` takes no time, so no heat flows; it only ends the currents.
      equilibrate() {
        rate.fill(0);
        joulePower.fill(0);
        motion.reset();
      },
      advance(step) {
        // The provider of a port has already stepped, so this is the mean of the old and new power.
        power.set(joulePower);
        if (current) setJouleLoss(joulePower, space, current, sigma);
        power.forEach((old, node) => (power[node] = (old + joulePower[node]) / 2));
        for (const lattice of spins) addGilbertLoss(power, magnet, lattice, step);
        diffusion.step(step.k, power);
        return { error: motion.measure(rate, step.k, AT_REST) };
      },
    };

    const beta = materials.map((material, r) => (C[r] && material.get('thermalExpansion')) || 0);
    let nodes: Int32Array | undefined;
    const strain: ImposedStrain = {
      regions: beta.flatMap((value, r) => (value === 0 ? [] : [r])),
      add({ ahead }, sites, out) {
        (nodes ??= sites.locateIn(space)).forEach((node, site) => {
          for (let d = 0; node >= 0 && d < 3; d++)
            out[6 * site + d] += beta[sites.regionOf[site]] * (T[node] + ahead * rate[node]);
        });
      },
    };
    return {
      subsystems: [subsystem],
      columns: [{ names: ['heat'], unit: 'J', values: () => [diffusion.heat] }],
      fields: [
        { name: 'T', unit: 'K', components: [''], space, location: 'node', values: () => T },
      ],
      ports: { strain },
    };
  },
});
