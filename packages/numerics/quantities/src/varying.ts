import { z } from 'zod';
import { InputError } from './errors.js';
import { expressionOf, parseExpression, treeOf, type Expression } from './formulas/expression.js';
import { literal, operation } from './formulas/formula-tree.js';
import { readQuantity, unitFactor, type Quantity, type UnitOptions } from './quantity.js';
import { checked, isRecord, list, mismatch, parse, reader, section } from './schema.js';
import {
  readWaveforms,
  type Waveform,
  type WaveformInput,
  type WaveformVectorInput,
} from './waveform.js';

/** A constant, a formula in x, y, z (metres) and t (seconds) with its unit, or a table over t. */
export type VaryingInput = Quantity | { expr: string | number; unit?: string } | WaveformInput;
/** A list of values that may vary, a list of formulas with one unit, or columns of a table. */
export type VaryingVectorInput =
  | readonly VaryingInput[]
  | { expr: readonly (string | number)[]; unit?: string }
  | WaveformVectorInput;

/** A value in SI units that may vary in space and time. */
export interface Varying extends Expression {
  /** @internal The samples, if it comes from a table. */
  waveform?: Waveform;
  /** The value as a scenario would give it. */
  toJSON(): VaryingInput;
}

/** For editors. */
const VARYING_FORMS = ['expr', 'file'].map((key) => ({
  type: 'object',
  required: [key],
  properties: { [key]: {}, unit: { type: 'string' } },
}));

const formula = reader((text) => {
  if (typeof text !== 'string' && typeof text !== 'number')
    throw mismatch(text, 'a formula in quotes');
  return { text: String(text), ...parseExpression(String(text)) };
});

function scaled(
  expression: z.output<typeof formula>,
  given: string | undefined,
  factor: number,
): Varying {
  return {
    ...expressionOf(operation('*', literal(factor), treeOf(expression)!)),
    toJSON: () => ({ expr: expression.text, unit: given }),
  };
}

function readFormulas<T>(
  input: unknown,
  expr: z.ZodType<T>,
  unit: string,
  options: UnitOptions,
): { expr: T; given?: string; factor: number } {
  const parsed = parse(section({ expr, unit: z.string().optional() }), input) as {
    expr: T;
    unit?: string;
  };
  const factor = parse(
    z.string().transform(checked((text: string) => unitFactor(text, unit, options))),
    parsed.unit ?? '',
    ['unit'],
  );
  return { expr: parsed.expr, given: parsed.unit, factor };
}

function sampled(waveform: Waveform): Varying {
  return {
    evaluate: (place) => waveform.at(place[3]),
    variesInSpace: false,
    variesInTime: true,
    waveform,
    toJSON: () => waveform.source,
  };
}

export function constant(value: number, unit = ''): Varying {
  return {
    evaluate: () => value,
    variesInSpace: false,
    variesInTime: false,
    toJSON: () => (unit ? `${value} ${unit}` : value),
  };
}

/** A scalar that may vary. */
export function varying(unit: string, options: UnitOptions = {}): z.ZodType<Varying, VaryingInput> {
  return reader<VaryingInput, Varying>((input) => {
    if (typeof input === 'string' && /^[-+\s]*[a-z(]/i.test(input)) {
      throw new InputError(
        `"${input}" is not a number.`,
        `Write a formula as {expr: "${input}"${unit && `, unit: ${unit}`}}.`,
      );
    }
    if (!isRecord(input)) return constant(readQuantity(input, unit, options), unit);
    if ('file' in input) return sampled(readWaveforms(input, unit, options)[0]);
    const { expr, given, factor } = readFormulas(input, formula, unit, options);
    return scaled(expr, given, factor);
  }).meta({ unit, anyOf: [{ type: ['number', 'string'] }, ...VARYING_FORMS] });
}

/** Components that may vary: a list of scalars, or one `expr` list with a common unit. */
export function varyingVector(
  unit: string,
  options: UnitOptions = {},
  length = 3,
): z.ZodType<Varying[], VaryingVectorInput> {
  return reader<VaryingVectorInput, Varying[]>((input) => {
    if (!isRecord(input)) return parse(list(varying(unit, options), length), input);
    if ('file' in input) return readWaveforms(input, unit, options, length).map(sampled);
    const { expr, given, factor } = readFormulas(input, list(formula, length), unit, options);
    return expr.map((component) => scaled(component, given, factor));
  }).meta({
    unit,
    anyOf: [{ type: 'array', minItems: length, maxItems: length }, ...VARYING_FORMS],
  });
}
