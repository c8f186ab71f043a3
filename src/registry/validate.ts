import { type Expectation, show } from '../errors/arguments.js';
import { CloneError } from '../errors/clone-error.js';
import { at, keyStep, reasonOf, toPath } from '../errors/path.js';
import { awaitUser, callNow, isThenable } from '../errors/user-function.js';
import { mapKind } from '../kinds/collections.js';
import { type AnyObject, attempt, isObject } from '../kinds/reflection.js';

type IssueStep = PropertyKey | { readonly key: PropertyKey };

interface Issue {
  readonly message: string;
  readonly path?: readonly IssueStep[] | undefined;
}

interface SchemaResult {
  readonly issues?: readonly Issue[] | undefined;
}

/** The part of Standard Schema, version 1, that a registry uses. */
export interface StandardSchema {
  readonly '~standard': {
    readonly version: 1;
    readonly validate: (value: unknown) => SchemaResult | Promise<SchemaResult>;
  };
}

export const aSchema: Expectation = [
  (value) => typeof (value as StandardSchema | null)?.['~standard']?.validate === 'function',
  'a Standard Schema',
];

/** The step into a Map or a Set, which schemas give by the member or its key, or not at all. */
function stepInto(
  collection: Map<unknown, unknown> | Set<unknown>,
  step: IssueStep,
): [step: string, value: unknown] {
  const { key, value, origin } = isObject(step)
    ? (step as AnyObject)
    : { key: step, value: undefined, origin: undefined };
  if (collection instanceof Set) {
    const members = [...collection];
    const index =
      isObject(step) && 'value' in step
        ? members.findIndex((member) => Object.is(member, value))
        : -1;
    return index < 0 ? ['', undefined] : [`.values()[${index}]`, value];
  }
  const contents = [...collection].flat();
  const place = 2 * [...collection.keys()].findIndex((other) => Object.is(other, key));
  const index = origin === 'key' ? place : place + 1;
  return place < 0 ? ['', undefined] : [mapKind.step?.(index, contents) ?? '', contents[index]];
}

function pathOf({ path = [] }: Issue, copy: unknown): string {
  let steps = '';
  let value = copy;
  for (const step of Array.from(path)) {
    const holder = value;
    const key = isObject(step) ? step.key : step;
    if (holder instanceof Map || holder instanceof Set) {
      const [text, member] = stepInto(holder, step);
      if (!text) break;
      [steps, value] = [steps + text, member];
    } else if (key === null || key === undefined || typeof key === 'object') break;
    else [steps, value] = [steps + keyStep(key), attempt(() => (holder as AnyObject)[key])];
  }
  return toPath(steps);
}

function judge(name: string, { issues }: SchemaResult, copy: unknown): void {
  if (!issues) return;
  const lines = issues
    .slice(0, 10)
    .map((issue) => `Invalid ${show(name)}${at(pathOf(issue, copy))}: ${issue.message}\n`);
  throw new CloneError(
    'VALIDATION',
    `${lines.join('')}Fix the template or the overrides.`,
    issues[0] && pathOf(issues[0], copy),
  );
}

/**
 * Some schemas answer a check that throws by trying again asynchronously. Their synchronous method
 * then gives the error at once, unless they really are asynchronous.
 */
function rethrowHiddenError(schema: StandardSchema, copy: unknown): void {
  try {
    (schema as { safeParse?(value: unknown): unknown }).safeParse?.(copy);
  } catch (error) {
    if (!/synchronous pars/i.test(reasonOf(error))) throw error;
  }
}

export function validate(name: string, schema: StandardSchema, copy: unknown): void {
  const verdict = callNow(name, 'schema', () => {
    const answer = schema['~standard'].validate(copy);
    if (!isThenable(answer)) return answer;
    answer.then(undefined, () => {});
    rethrowHiddenError(schema, copy);
    return answer;
  });
  judge(name, verdict as SchemaResult, copy);
}

interface ParsesAsynchronously {
  safeParseAsync?(value: unknown): Promise<{ error?: SchemaResult }>;
}

/**
 * A schema that has both ways to parse may answer `validate` by trying one and then the other. Its
 * checks then run twice, and nobody handles a rejection of the first run. So the second way is asked for.
 */
export async function validateLater(
  name: string,
  schema: StandardSchema & ParsesAsynchronously,
  copy: unknown,
): Promise<void> {
  const verdict = await awaitUser(name, 'schema', async () =>
    typeof schema.safeParseAsync === 'function'
      ? ((await schema.safeParseAsync(copy)).error ?? {})
      : schema['~standard'].validate(copy),
  );
  judge(name, verdict, copy);
}
