import {
  aBoolean,
  aFunction,
  checkOptions,
  type Expectation,
  invalidArgument,
  show,
} from '../errors/arguments.js';
import type { KeyMask } from '../overrides/key-mask.js';
import { mergeUses, readUses, type UsesSpec } from './relations.js';
import type { CopyOption, Snapshot, Template } from './template.js';
import { aSchema, type StandardSchema } from './validate.js';

/** The options of one entry, checked. */
export interface Options {
  readonly copy?: CopyOption | undefined;
  readonly uses?: UsesSpec | undefined;
  readonly reuse?: boolean | undefined;
  readonly fresh?: ((context: never) => unknown) | undefined;
  readonly afterCreate?: ((copy: unknown, context: never) => unknown) | undefined;
  readonly validate?: StandardSchema | undefined;
  readonly persist?: ((copy: unknown) => unknown) | undefined;
}

/** Gives a template. `copy` is the entry's option of that name, or its base's. */
export type TemplateSource = (copy: CopyOption | undefined) => Template;

/** What the user said of one name. It never changes: `update` and a reload swap it whole. */
export interface Definition {
  /** Absent for a variant that is its base with an override. */
  readonly template?: TemplateSource | undefined;
  readonly override?: unknown;
  /** For a variant with a template of its own: the places in it that win over its base's `fresh`. */
  readonly sets?: KeyMask | true | undefined;
  /** For the same: what its base's template was then. The variant follows where the two were alike. */
  readonly madeFrom?: Snapshot | undefined;
  readonly options: Options;
  /** The options that a file gave, which the next reload replaces. */
  readonly fileOptions?: Pick<Options, 'uses' | 'reuse'> | undefined;
  readonly isLazy?: boolean;
}

/** Makes the template at its first use, and then lets go of `make`, which holds the user's original. */
export function once(make: TemplateSource | undefined): TemplateSource {
  let template: Template;
  return (copy) => {
    if (make) template = make(copy);
    make = undefined;
    return template;
  };
}

const expectedOptions: Record<keyof Options, Expectation> = {
  copy: aFunction,
  fresh: aFunction,
  afterCreate: aFunction,
  validate: aSchema,
  uses: [() => true, ''],
  reuse: aBoolean,
  persist: aFunction,
};

export function readOptions(name: string, given: Options): Options {
  checkOptions('register', given, expectedOptions);
  // By key, as the options may be an instance whose functions are methods.
  const { copy, fresh, afterCreate, validate, uses, reuse, persist } = given;
  const fail = (problem: string): Error =>
    invalidArgument(`In the options of ${show(name)}, ${problem}`);
  return {
    copy,
    fresh,
    afterCreate,
    validate,
    reuse,
    persist,
    uses: uses === undefined ? uses : readUses(uses, fail),
  };
}

/** The `uses` and `reuse` that an entry has of its own, from code and from a file. */
export function ownRelations({
  options,
  fileOptions,
}: Definition): Pick<Options, 'uses' | 'reuse'> {
  return {
    uses: mergeUses(options.uses, fileOptions?.uses),
    reuse: fileOptions?.reuse ?? options.reuse,
  };
}
