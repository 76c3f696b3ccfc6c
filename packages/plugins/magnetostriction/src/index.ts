import { definePlugin, ports } from '@spinloom/core';
import { Body } from './body.js';
import { initial, options, parameters, requires } from './declaration.js';
import { Dynamics } from './dynamics.js';
import { observables } from './observables.js';
import { Residual } from './residual.js';
import { Statics } from './statics.js';
import { wavelengthNotes } from './wavelength.js';

export const magnetostriction = definePlugin({
  name: 'magnetostriction',
  apiVersion: 1,
  description: 'Elasticity, coupled both ways to the magnetisation',
  options,
  parameters,
  initial,
  requires,
  provides: { displacement: ports.displacement, strain: ports.strain },
  setup(context) {
    const { magnet, warn } = context;
    const body = new Body(context);
    const statics = context.options.mode === 'static' ? new Statics(body, context) : undefined;
    const { columns, displacement, strain, stress } = observables(body, magnet, () =>
      statics?.update({ m: magnet.m, t: magnet.t, ahead: 0 }),
    );
    const residual = context.scheme.backwardEuler ? new Residual(body, context, stress) : undefined;
    return {
      ...(statics ?? new Dynamics(body, context, residual)).contribution(),
      indicators: residual && [residual],
      columns,
      fields: [displacement, strain, stress],
      ports: { displacement, strain },
      forecast() {
        const drives = [
          ...body.constraints.drives,
          ...body.loads.drives,
          ...body.imposed.drives,
          context.ports.appliedField.drive,
        ];
        const solver = body.systems.factorises
          ? 'sparse Cholesky'
          : 'conjugate gradients, with multigrid for statics and long steps';
        return {
          bytes: body.systems.bytes(statics ? 1 : Infinity),
          notes: [
            `${context.options.mode}, ${body.u.length} unknowns, ${solver}`,
            ...(statics ? [] : wavelengthNotes(body, drives, warn)),
          ],
        };
      },
    };
  },
});
