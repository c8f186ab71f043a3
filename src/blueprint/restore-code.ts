import type { Table } from './assemble.js';
import { type Blueprint, Part } from './blueprint.js';
import { GeneratedCode } from './generated-code.js';

/**
 * The fast path of a reset, for a template of records and lists: one function that checks each object
 * and assigns its values. It answers `false` where more than values have changed, and `Restorer` then
 * does it all. `hidesNothing` is asked of each object too, if it is given.
 */
export function generatedReset(
  { parts }: Blueprint,
  hidesNothing: ((object: object, part: Part) => boolean) | undefined,
): (table: Table) => boolean {
  const code = new GeneratedCode();
  const term = (value: unknown): string =>
    value instanceof Part ? `part${value.index}` : code.constant(value);
  const checks = parts.map((part) => {
    const { kind, keys, plan } = part.shape;
    const name = term(part);
    const keyCheck = `
      count = 0;
      for (const key in ${name}) {
        if (Object.prototype.hasOwnProperty.call(${name}, key) && key !== ${term(keys)}[count++]) return false;
      }
      if (count !== ${keys.length}) return false;`;
    return `
      const ${name} = table[${part.index}];
      if (!Object.isExtensible(${name}) || Object.getPrototypeOf(${name}) !== ${term(plan.prototype)}) return false;
      ${kind ? '' : keyCheck}
      ${hidesNothing ? `if (!${term(hidesNothing)}(${name}, ${code.constant(part)})) return false;` : ''}`;
  });
  const assignments = parts.map((part) => {
    const { shape, values } = part;
    const name = term(part);
    const length = `if (${name}.length !== ${values.length}) ${name}.length = ${values.length};`;
    const stores = values.map(
      (value, index) => `${name}[${JSON.stringify(shape.keys[index] ?? index)}] = ${term(value)};`,
    );
    return (shape.kind ? length : '') + stores.join('');
  });
  return code.evaluate(`(table) => {
    let count;
    ${checks.join('')}
    try { ${assignments.join('')} } catch { return false; }
    return true;
  }`);
}
