import type { RecordShape } from './layout.js';

function listOf(...items: unknown[]): unknown[] {
  return items;
}

/**
 * One piece of generated code. Every value, prototype and function reaches it as a constant from
 * outside. Of the user's data only keys become text, each as a JSON string. That has a price: V8 shares
 * the storage of a literal such as `[80, 100]` among its copies, but not that of a list of constants.
 */
export class GeneratedCode {
  private readonly constants: unknown[] = [];
  private readonly constructors: Map<RecordShape, string> = new Map();
  private declarations = '';

  constant(value: unknown): string {
    const index = this.constants.push(value) - 1;
    this.declarations += `const c${index}=c[${index}];`;
    return `c${index}`;
  }

  /** A list if there is no shape. No shape has `__proto__`, which a literal would not store. */
  literal(shape: RecordShape | undefined, terms: string[]): string {
    if (!shape) return `[${terms}]`;
    if (shape.prototype !== Object.prototype) return this.constructed(shape, terms);
    return `{${shape.keys.map((key, index) => `${JSON.stringify(key)}:${terms[index]}`)}}`;
  }

  /** The same value as `literal` gives, from a call. */
  constructed(shape: RecordShape | undefined, terms: string[]): string {
    if (!shape) return `${this.constant(listOf)}(${terms})`;
    const { keys, prototype } = shape;
    let name = this.constructors.get(shape);
    if (!name) {
      const constant = this.constant(prototype);
      const parameters = keys.map((_, index) => `v${index}`);
      const body = keys.map((key, index) => `this[${JSON.stringify(key)}]=v${index}`);
      name = `new${constant}`;
      this.constructors.set(shape, name);
      this.declarations += `const ${name}=function(${parameters}){${body}};${name}.prototype=${constant};`;
    }
    return `new ${name}(${terms})`;
  }

  /** Compiles the code, and returns the value of `expression`. */
  evaluate<T>(expression: string): T {
    // Engines share one compiled form among equal texts, which would mix the templates' feedback.
    const text = `"use strict";${this.declarations}return ${expression}//${Math.random()}`;
    return new Function('c', text)(this.constants);
  }
}
