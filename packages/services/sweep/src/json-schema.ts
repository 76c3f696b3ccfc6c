const quantity = { type: ['number', 'string'] };
const end = { anyOf: [quantity, { type: 'array', items: quantity }] };
const range = {
  type: 'object',
  properties: {
    from: end,
    to: end,
    step: quantity,
    steps: { type: 'integer', minimum: 1 },
    scale: { enum: ['linear', 'log'] },
  },
  required: ['from', 'to'],
  additionalProperties: false,
};

/** Widens the JSON Schema of a scenario to sweep files, which may leave the swept keys out. */
export function withSweeps({ required, properties, ...rest }: Record<string, unknown>): object {
  return {
    ...rest,
    properties: {
      ...(properties as object),
      scenario: {
        type: ['string', 'object'],
        description: 'In a sweep file: the scenario or its path, in place of its keys.',
      },
      sweep: {
        type: 'object',
        description: 'For spinloom sweep: the values of each dotted key.',
        properties: { cases: { type: 'array', minItems: 1, items: { type: 'object' } } },
        additionalProperties: { anyOf: [{ type: 'array', minItems: 1 }, range] },
      },
      plot: {
        type: ['string', 'array'],
        items: { type: 'string' },
        description: 'In a sweep file: the columns of sweep.csv to plot.',
      },
    },
    dependentRequired: { scenario: ['sweep'], plot: ['sweep'] },
    anyOf: [{ required }, { required: ['sweep'] }],
  };
}
