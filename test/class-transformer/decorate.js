import 'reflect-metadata';

/** Applies decorators to the fields of a class, as a compiler would. */
export function decorate(type, fields) {
  for (const [property, decorators] of Object.entries(fields)) {
    for (const decorator of [decorators].flat().reverse()) decorator(type.prototype, property);
  }
  return type;
}

/** What `emitDecoratorMetadata` records. */
export const declaredAs = (type) => Reflect.metadata('design:type', type);
