import { allocate, fill } from '../clone/construct.js';
import type { LiteralMaker, Make } from './assemble.js';
import { closureLiterals, MAX_FIELDS } from './closures.js';
import { Code } from './code.js';
import { BASED, type Layout, LITERAL, SCALAR, type Shape, Step, WALKED } from './layout.js';

const MAX_LIST_LITERAL = 8;
/**
 * V8 may start to allocate a literal's objects in the old heap. A dead one there keeps all that it
 * holds alive, which triples the cost of a large copy, so what holds much is not made by a literal.
 */
const MAX_WEIGHT = 500;
/** Bounds the pause for generating, whatever the template. The other steps stay on closures. */
const MAX_FUNCTIONS = 2000;

/** The whole copy as one function, much as it would be written by hand. */
export function straightLine({ root, slotted, patches }: Layout, usesTable: boolean): Make {
  const code = new Code();
  const slotName = ({ slot }: Step): string => (usesTable ? `t[${slot}]` : `s${slot}`);
  const term = (value: unknown): string => {
    if (!(value instanceof Step)) return code.constant(value);
    return value.slot < 0 ? build(value) : slotName(value);
  };
  let body = '';
  let fills = '';
  const build = (step: Step): string => {
    const { node, form, shape, values } = step;
    if (form === SCALAR) return `${term(node.kind?.allocate)}(${term(values)},${node.count})`;
    const terms = values.map(term);
    if (form === LITERAL) return code.literal(shape, terms);
    fills += `${term(fill)}(${slotName(step)},${term(node)},[${terms}]);`;
    return `${term(allocate)}(${term(node)},${form === BASED ? `[${terms.slice(0, node.count)}]` : term(values)})`;
  };
  for (const step of slotted) {
    if (step.form !== WALKED)
      body += `${usesTable ? '' : 'const '}${slotName(step)}=${build(step)};`;
  }
  for (const [holder, key, held] of patches) {
    fills += `${slotName(holder)}[${JSON.stringify(key)}]=${slotName(held)};`;
  }
  return code.evaluate(`t=>{${body}${fills}return ${term(root)}}`);
}

/** One function for each shape, shared by its objects as closures over their own values. */
export function generatedLiterals(): LiteralMaker {
  type Factory = (...values: unknown[]) => Make;
  const fallback = closureLiterals();
  const factories = new Map<Shape | undefined, Map<string, Factory>>();
  let generated = 0;
  return (values, makers, step) => {
    const { shape } = step;
    // A row of numbers, or a list of such rows, is copied as quickly by slices.
    const longest = shape
      ? MAX_FIELDS
      : typeof values[0] === 'number' || makers[0]?.row
        ? 0
        : MAX_LIST_LITERAL;
    if (values.length > longest || step.weight > MAX_WEIGHT || generated > MAX_FUNCTIONS) {
      return fallback(values, makers, step);
    }
    const terms = makers.map((make, index) => `v${index}${make ? '(t)' : ''}`);
    const known = factories.get(shape) ?? new Map<string, Factory>();
    let factory = known.get(`${terms}`);
    if (!factory) {
      const code = new Code();
      const parameters = values.map((_, index) => `v${index}`);
      factory = code.evaluate<Factory>(`(${parameters})=>t=>(${code.literal(shape, terms)})`);
      factories.set(shape, known.set(`${terms}`, factory));
      generated++;
    }
    return factory(...values.map((value, index) => makers[index] ?? value));
  };
}
