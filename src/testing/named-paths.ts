import { type Expectation, invalidArgument, show } from '../errors/arguments.js';
import { suggest } from '../errors/nearest.js';
import { keyStep } from '../errors/path.js';
import { outcomeOf, probesOf } from './behaviour.js';
import { contentsOf } from './built-ins.js';
import type { Coverage } from './coverage.js';
import { below, isObject, ownKeysOf } from './explore.js';
import { classMentions } from './user-classes.js';

export const aListOfPaths: Expectation = [
  (value) => Array.isArray(value) && value.every((path) => typeof path === 'string' && path !== ''),
  "a list of paths, such as ['id', 'lines[*].id']",
];

/** One way to step from an object to a value. */
interface PathStep {
  readonly text: string;
  readonly read: () => unknown;
  /** Whether `[*]` takes it. */
  readonly isElement?: boolean;
  /** For a getter that only returns a field, the step to that field. */
  readonly field?: string | undefined;
}

function stepsFrom(object: object, path: string, coverage: Coverage): PathStep[] {
  const contents = contentsOf(object);
  const isRecord = contents.type === 'Object';
  const steps: PathStep[] = [
    ...contents.children.map(([text, child]) => ({
      text,
      read: () => child,
      isElement: !text.startsWith('.keys()'),
    })),
    ...ownKeysOf(object, contents).map((key) => ({
      text: keyStep(key),
      read: () => Reflect.get(object, key),
      isElement: isRecord || /^\[\d/.test(keyStep(key)),
    })),
    ...coverage
      .privateFieldsOf(object, path)
      .map(([name, value]) => ({ text: `.${name}`, read: () => value })),
  ];
  for (const { key, call, field } of probesOf(object)) {
    const read = (): unknown => call.call(object);
    steps.push({ text: keyStep(key), read, field: field && `.${field}` });
    if (field?.startsWith('#') && !coverage.reader) steps.push({ text: `.${field}`, read });
  }
  return steps;
}

/** The wildcard or the step that the rest of a path starts with. */
const firstStep: RegExp =
  /^(\.(get\(("(\\.|[^"\\])*"|[^)]*)\)|(keys|values)\(\)\[\d+\]|[^.[]*)|\[("(\\.|[^"\\])*"|[^\]]*)\])/;

/** One path of `differs` or `ignores`. It remembers whether it has led anywhere, in any graph. */
export class NamedPath {
  private readonly steps: string[] = [];
  /** How many of the steps some object has had. */
  private reached = 0;
  /** What the objects had that lacked a step, by the index of that step. */
  private readonly alternatives: Map<number, Set<string>> = new Map();

  constructor(
    private readonly option: 'differs' | 'ignores',
    private readonly text: string,
  ) {
    for (let rest = /^[.[]/.test(text) ? text : `.${text}`; rest !== ''; ) {
      const [step = rest] = firstStep.exec(rest) ?? [];
      this.steps.push(step);
      rest = rest.slice(step.length);
    }
  }

  /** Leaves out of `coverage` each place that the path leads to, and gives their values by path. */
  follow(root: unknown, coverage: Coverage): Map<string, unknown> {
    let values = new Map([['', root]]);
    for (const index of this.steps.keys()) {
      const next = new Map<string, unknown>();
      for (const [path, holder] of values) {
        // A missing value on the way, such as an optional address, is no misspelling.
        if (holder === undefined || holder === null) continue;
        if (!isObject(holder)) this.noteMiss(index, []);
        else {
          for (const step of this.matchingSteps(holder, path, index, coverage)) {
            const outcome = outcomeOf(step.read);
            next.set(below(path, step.text), 'value' in outcome ? outcome.value : undefined);
          }
        }
      }
      values = next;
    }
    return values;
  }

  /** Throws if some step was looked for, and no object has ever had it. */
  assertSpeltRightly(coverage: Coverage): void {
    const names = this.alternatives.get(this.reached);
    if (!names) return;
    const name = below('', this.steps[this.reached] ?? '');
    const advice = names.size > 0 ? suggest(name, names) : 'The value before it has no fields.';
    const isUnread = name.startsWith('#') && !coverage.reader;
    const hint = isUnread ? ' To read #private fields, add privateState: true.' : '';
    throw invalidArgument(
      `The path ${show(this.text)} in ${this.option} leads nowhere: no value has ${show(name)} there.\n${advice}${hint}`,
    );
  }

  private matchingSteps(
    holder: object,
    path: string,
    index: number,
    coverage: Coverage,
  ): PathStep[] {
    const wanted = this.steps[index] ?? '';
    const isWildcard = wanted === '[*]' || wanted === '.*';
    const all = stepsFrom(holder, path, coverage);
    const matching = all.filter(({ text, isElement }) =>
      isWildcard ? isElement : text === wanted,
    );
    // A cache may be yet to be filled, and without `privateState` a private field is not listed.
    const isDeclared = this.option === 'ignores' && classMentions(holder, wanted.slice(1));
    if (matching.length > 0) this.reached = Math.max(this.reached, index + 1);
    else if (isDeclared) this.reached = this.steps.length;
    else if (!isWildcard) this.noteMiss(index, all);
    if (index === this.steps.length - 1) {
      if (isDeclared) coverage.leftOut.add(holder, wanted);
      for (const { text, field = text } of matching) {
        coverage.leftOut.add(holder, text);
        coverage.leftOut.add(holder, field);
      }
    }
    return matching;
  }

  private noteMiss(index: number, steps: readonly PathStep[]): void {
    const names = this.alternatives.get(index) ?? new Set();
    for (const { text } of steps) names.add(below('', text));
    this.alternatives.set(index, names);
  }
}
