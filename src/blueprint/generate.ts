import { mapKind } from '../kinds/collections.js';
import { allocate, countOf, fill } from '../walk/shape.js';
import type { LiteralCompiler, ValueBuilder } from './assemble.js';
import { closureLiterals, MAX_FIELDS } from './closure-literals.js';
import { GeneratedCode } from './generated-code.js';
import { BuildStep, type Layout, type RecordShape } from './layout.js';
import type { ReplayedCall } from './replayed-call.js';

const MAX_LIST_LITERAL = 8;
/**
 * V8 may start to allocate a literal's objects in the old heap. A dead one there keeps all that it
 * holds alive, which triples the cost of a large copy, so what holds much is not made by a literal.
 */
const MAX_WEIGHT = 500;
/**
 * V8 moves a literal to the old heap when it finds 100 of its objects alive, as it may in the middle
 * of one copy. Copies then stay five times as slow, so a shape this common is made by a call instead.
 * A call costs up to a tenth more, and calls for hundreds of shapes are slower still, so a rarer shape
 * keeps its literal.
 */
const MIN_COMMON_COUNT = 100;
/** Bounds the pause for generating, whatever the template. The other steps stay on closures. */
const MAX_FUNCTIONS = 2000;

/** A Map or a Set, filled by a chain of calls. */
function collection(code: GeneratedCode, { part }: BuildStep, terms: string[]): string {
  const isMap = part.shape.kind === mapKind;
  const calls = terms.flatMap((term, index) => {
    if (!isMap) return `.add(${term})`;
    return index % 2 === 0 ? `.set(${term},${terms[index + 1]})` : [];
  });
  return `new ${code.constant(isMap ? Map : Set)}()${calls.join('')}`;
}

/** `ReplayedCall.run` in place, since V8 inlines only so much, and the user's function should be it. */
function replayed(code: GeneratedCode, call: ReplayedCall): string {
  const [self, copy, source, context] = [call, call.copy, call.source, call.context].map((value) =>
    code.constant(value),
  );
  const isSound = `typeof made==="object"&&made!==null&&!${self}.needsReview`;
  return `(running=${self},made=${copy}(${source},${context}),running=null,${isSound}?made:${self}.review(made))`;
}

/** The whole copy as one function, much as it would be written by hand. */
export function straightLine(
  { root, steps, slotted, lateAssignments }: Layout,
  usesTable: boolean,
): ValueBuilder {
  const code = new GeneratedCode();
  const slotName = ({ slot }: BuildStep): string => (usesTable ? `table[${slot}]` : `slot${slot}`);
  const term = (value: unknown): string => {
    if (!(value instanceof BuildStep)) return code.constant(value);
    return value.slot === undefined ? build(value) : slotName(value);
  };
  let body = '';
  let fills = '';
  const build = (step: BuildStep): string => {
    const { part, form, record, values } = step;
    if (step.call) return replayed(code, step.call);
    if (form === 'ready') return `${term(step.create)}()`;
    const terms = values.map(term);
    if (form === 'literal') return code.literal(record, terms);
    if (form === 'collection') return collection(code, step, terms);
    const shape = term(part.shape);
    if (form !== 'bound') fills += `${term(fill)}(${slotName(step)},${shape},[${terms}]);`;
    const contents = terms.map((text, index) => (index < countOf(part.shape, values) ? text : 0));
    return `${term(allocate)}(${shape},${form === 'general' ? term(values) : `[${contents}]`})`;
  };
  for (const step of slotted) {
    if (step.form === 'walked') continue;
    body += `${usesTable ? '' : 'const '}${slotName(step)}=${build(step)};`;
  }
  for (const [holder, key, held] of lateAssignments) {
    fills += `${slotName(holder)}[${JSON.stringify(key)}]=${slotName(held)};`;
  }
  const whole = `${body}${fills}return ${term(root)}`;
  if (!steps.some(({ call }) => call)) return code.evaluate(`table=>{${whole}}`);
  const onError = 'if(running)running.fail(error);throw error';
  return code.evaluate(`table=>{let running=null,made;try{${whole}}catch(error){${onError}}}`);
}

/** How many objects of each shape one copy has. Lists have no shape, and count as one. */
function countShapes({ steps }: Layout): Map<RecordShape | undefined, number> {
  const counts = new Map<RecordShape | undefined, number>();
  for (const { form, record } of steps) {
    if (form === 'literal') counts.set(record, (counts.get(record) ?? 0) + 1);
  }
  return counts;
}

/**
 * One function for each shape, shared by its objects as closures over their own values. V8 optimises
 * each function on its own, so a template of hundreds of shapes takes hundreds of copies to reach its
 * full speed.
 */
export function generatedLiterals(layout: Layout): LiteralCompiler {
  type Factory = (...values: unknown[]) => ValueBuilder;
  const fallback = closureLiterals(false);
  const factories = new Map<RecordShape | undefined, Map<string, Factory>>();
  const counts = countShapes(layout);
  let generated = 0;
  return (values, builders, step) => {
    const shape = step.record;
    // A row of numbers, or a list of such rows, is copied as quickly by slices.
    const longest = shape
      ? MAX_FIELDS
      : typeof values[0] === 'number' || builders[0]?.row
        ? 0
        : MAX_LIST_LITERAL;
    if (values.length > longest || step.weight > MAX_WEIGHT || generated > MAX_FUNCTIONS) {
      return fallback(values, builders, step);
    }
    const terms = builders.map((make, index) => `v${index}${make ? '(table)' : ''}`);
    const known = factories.get(shape) ?? new Map<string, Factory>();
    let factory = known.get(`${terms}`);
    if (!factory) {
      const code = new GeneratedCode();
      const parameters = values.map((_, index) => `v${index}`);
      const isCommon = (counts.get(shape) as number) >= MIN_COMMON_COUNT;
      const value = isCommon ? code.constructed(shape, terms) : code.literal(shape, terms);
      factory = code.evaluate<Factory>(`(${parameters})=>table=>(${value})`);
      factories.set(shape, known.set(`${terms}`, factory));
      generated++;
    }
    return factory(...values.map((value, index) => builders[index] ?? value));
  };
}
