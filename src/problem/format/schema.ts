/**
 * What the problem format adds to Valibot: objects that suggest the nearest key, and checks that wait for the grid.
 * Each kind of schema shows its parts, since the reader of files and scripts/problem-schema.js walk through them.
 */
import * as v from 'valibot';
import { invalidInput } from '../../errors.ts';
import type { Grid } from '../checked.ts';
import { didYouMean } from '../nearest.ts';
import { describe, isRecord, listed, pathOf, quote } from '../wording.ts';

export type Schema<In = unknown, Out = In> = v.GenericSchema<In, Out>;

/** What a caller writes. */
export type Input<Of extends Schema> = v.InferInput<Of>;

/** What `read` makes of it. */
export type Output<Of extends Schema> = v.InferOutput<Of>;

type Entries = Record<string, Schema>;
type Plain<Keys extends Entries> = v.ObjectSchema<Keys, undefined>;
type Optional<Keys extends Entries> = { [Key in keyof Keys]: v.OptionalSchema<Keys[Key], undefined> };
type OneOf<Shared extends Entries, Kinds extends Entries> = {
  [Kind in keyof Kinds]: Input<Plain<Shared & Pick<Kinds, Kind>>>;
}[keyof Kinds];

export interface RecordSchema<Keys extends Entries> extends Schema<Input<Plain<Keys>>, Output<Plain<Keys>>> {
  readonly entries: Keys;
}

/** What a walk through the format may find in a schema. */
export interface Parts {
  readonly type: string;
  readonly entries?: Record<string, Parts>;
  readonly item?: Parts;
  readonly wrapped?: Parts;
  /** The form that `either` picks for this input. */
  getter?(input: unknown): Parts;
  readonly holds?: 'field' | 'surfaceField' | 'levelSet';
}

/** What a value's check may need to know of the rest of its problem. */
export interface Context {
  readonly grid: Grid;
  readonly runsInTime?: boolean;
}

/** `name` is the value's path, which starts each message. */
type Check<Out> = (name: string, input: unknown, context: Context) => Out;

export function pathOfIssue(parent: string, { path }: v.BaseIssue<unknown>): string {
  return (path ?? []).reduce((name, { key }) => pathOf(name, key as string | number), parent);
}

/** Checks all that needs no grid, fills in the defaults, and throws at the first fault. */
export function parse<Of extends Schema>(schema: Of, name: string, input: unknown): Output<Of> {
  const result = v.safeParse(schema, input, { abortEarly: true });
  if (result.success) return result.output;
  throw invalidInput(pathOfIssue(name, result.issues[0]), result.issues[0].message);
}

/** Runs the deferred checks, which `parse` has left as functions in place of their values. */
export function complete<Value>(name: string, value: Value, context: Context): Value {
  if (typeof value === 'function') return value(name, context);
  if (Array.isArray(value)) return value.map((item, index) => complete(pathOf(name, index), item, context)) as Value;
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).map(([key, item]) => [key, complete(pathOf(name, key), item, context)]);
  return Object.fromEntries(entries) as Value;
}

export function read<Of extends Schema>(schema: Of, name: string, input: unknown, context: Context): Output<Of> {
  return complete(name, parse(schema, name, input), context);
}

/** A value whose check needs the grid or its own path. `wrapped` is its form on any grid. */
export function deferred<In, Out>(check: Check<Out>, wrapped?: Schema): Schema<In, Out> {
  const postpone = (input: unknown) => (name: string, context: Context) => check(name, input, context);
  return { ...v.pipe(v.unknown(), v.transform(postpone)), wrapped } as Schema as Schema<In, Out>;
}

/** Words every fault of `schema` as "expected `what`, got …". */
export function expecting<In, Out>(what: string, schema: Schema<In, Out>, cure = ''): Schema<In, Out> {
  return v.message(schema, ({ input }) => `expected ${what}, got ${describe(input)}. ${cure}`.trimEnd());
}

/** An object with no key but those allowed. A key set to undefined counts as absent. */
export function withKeys(allowed: readonly string[]): Schema<Record<string, unknown>> {
  return v.pipe(
    v.custom<Record<string, unknown>>(
      isRecord,
      ({ input }) => `expected an object with keys among ${listed(allowed, 'and')}, got ${describe(input)}.`,
    ),
    v.rawCheck(({ dataset, addIssue }) => {
      const input = dataset.value as Record<string, unknown>;
      const key = Object.keys(input).find((given) => input[given] !== undefined && !allowed.includes(given));
      if (key === undefined) return;
      const message = `unknown key. ${didYouMean(key, allowed)}Allowed here: ${listed(allowed, 'and')}.`;
      addIssue({ message, path: [{ type: 'object', origin: 'key', input, key, value: input[key] }] });
    }),
  );
}

/** An object with these keys. Of each list in `exclusive` it may have only one. */
export function record<Keys extends Entries>(
  entries: Keys,
  exclusive: readonly (readonly (keyof Keys & string)[])[] = [],
): RecordSchema<Keys> {
  const keys = Object.keys(entries);
  const schema = v.pipe(
    withKeys(keys),
    // A missing key is passed on as undefined, so that its own schema says what belongs there.
    v.transform((input) => Object.fromEntries(keys.map((key) => [key, input[key]]))),
    v.rawCheck(({ dataset, addIssue }) => {
      const clash = exclusive.map((group) => givenKeys(dataset.value, group)).find(({ length }) => length > 1);
      if (clash) addIssue({ message: `has ${listed(clash, 'and')}, which exclude each other. Keep one.` });
    }),
    v.object(entries) as Schema as Schema<Record<string, unknown>>,
  );
  return { ...schema, entries, exclusive } as Schema as RecordSchema<Keys>;
}

function givenKeys(object: unknown, keys: readonly string[]): string[] {
  return keys.filter((key) => (object as Record<string, unknown>)[key] !== undefined);
}

/** An object with the keys of `shared`, and exactly one of `kinds`. `cure` answers the kinds that it has instead. */
export function oneOf<Shared extends Entries, Kinds extends Entries>(
  shared: Shared,
  kinds: Kinds,
  cure: (given: string[]) => string,
): Schema<OneOf<Shared, Kinds>, Output<Plain<Shared & Optional<Kinds>>>> {
  const names = Object.keys(kinds);
  const schema = v.pipe(
    record({ ...shared, ...Object.fromEntries(names.map((name) => [name, v.optional(kinds[name])])) } as Entries),
    v.check(
      (value) => givenKeys(value, names).length === 1,
      ({ input }) => cure(givenKeys(input, names)),
    ),
  );
  return { ...schema, exclusive: [names], needsOne: true } as Schema as ReturnType<typeof oneOf<Shared, Kinds>>;
}

/** One of several forms. Unlike a union it picks the form first, and so reports the fault within that. */
export function either<const Forms extends readonly Schema[]>(
  forms: Forms,
  pick: (input: unknown) => Schema,
): Schema<Input<Forms[number]>, Output<Forms[number]>> {
  return { ...v.lazy(pick), forms } as Schema;
}

/** A list with one of these `lengths`, or with any. */
export function list<In, Out>(item: Schema<In, Out>, what: string, lengths?: number[]): Schema<readonly In[], Out[]> {
  const fits = (input: unknown): boolean => Array.isArray(input) && (lengths?.includes(input.length) ?? true);
  const schema = v.pipe(expecting(what, v.custom<In[]>(fits)), v.array(item));
  return { ...schema, item, lengths } as Schema<readonly In[], Out[]>;
}

/** A list with an item for each axis of the grid. With `orThree` it may have three on any grid. */
export function axisList<In, Out>(
  item: Schema<In, Out>,
  what: (dimension: number) => string,
  { orThree = false } = {},
): Schema<readonly In[], Out[]> {
  const check: Check<Out[]> = (name, input, context) => {
    const { dimension } = context.grid;
    return read(list(item, what(dimension), orThree ? [dimension, 3] : [dimension]), name, input, context);
  };
  return deferred(check, list(item, 'a list', [1, 2, 3]));
}

/** The choice that `input` names: in any case, with spaces round it, and with a space, _ or – for a hyphen. */
export function choiceOf<Choice extends string>(input: unknown, choices: readonly Choice[]): Choice | undefined {
  const typed = typeof input === 'string' && input.trim().replace(/[\s_–]/g, '-');
  return typed ? choices.find((choice) => choice.toLowerCase() === typed.toLowerCase()) : undefined;
}

/** One of some names, spelt as `choiceOf` allows. */
export function choice<const Choice extends string>(
  choices: readonly Choice[],
  what = listed(choices.map(quote), 'or'),
): Schema<Choice> & { readonly choices: readonly Choice[] } {
  const schema = v.pipe(
    v.custom<Choice>(
      (input) => choiceOf(input, choices) !== undefined,
      ({ input }) => {
        const suggestion = typeof input === 'string' ? didYouMean(input, choices) : '';
        return `expected ${what}, got ${describe(input)}. ${suggestion}`.trimEnd();
      },
    ),
    v.transform((input) => choiceOf(input, choices)!),
  );
  return { ...schema, choices };
}
