import { type Expectation, show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { at, keyStep, toPath } from '../errors/path.js';
import { callNow } from '../errors/user-function.js';
import { isObject } from '../kinds/reflection.js';

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

interface Verdict {
  readonly issues?: readonly Issue[] | undefined;
}

/** The part of Standard Schema, version 1, that a registry uses. */
export interface StandardSchema {
  readonly '~standard': {
    readonly version: 1;
    readonly validate: (value: unknown) => Verdict | Promise<Verdict>;
  };
}

export const aSchema: Expectation = [
  (value) => typeof (value as StandardSchema | null)?.['~standard']?.validate === 'function',
  'a Standard Schema',
];

export function validate(name: string, schema: StandardSchema, copy: unknown): void {
  const verdict = callNow(name, 'schema', () => schema['~standard'].validate(copy));
  const { issues } = verdict as Verdict;
  if (!issues) return;
  const pathOf = ({ path = [] }: Issue): string =>
    toPath(Array.from(path, (step) => keyStep(isObject(step) ? step.key : step)).join(''));
  const lines = issues
    .slice(0, 10)
    .map((issue) => `Invalid ${show(name)}${at(pathOf(issue))}: ${issue.message}\n`);
  throw new CloneError(
    'VALIDATION',
    `${lines.join('')}Fix the template or the overrides.`,
    issues[0] && pathOf(issues[0]),
  );
}
