import { type ClassCode, classCodeOf } from '../code/class-code.js';
import { ancestry, constructorOf, isBuiltInClass, sourceText } from './built-ins.js';

const classesByPrototype: WeakMap<object, ClassCode[]> = new WeakMap();

/** The code of the user's classes in an object's chain. */
export function classesOf(object: object): ClassCode[] {
  const prototype = Object.getPrototypeOf(object);
  if (!prototype) return [];
  const classes =
    classesByPrototype.get(prototype) ??
    ancestry(object)
      .filter((link) => !isBuiltInClass(constructorOf(link)))
      .map(classCodeOf);
  classesByPrototype.set(prototype, classes);
  return classes;
}

/** Whether the code of one of an object's classes has a private name, or a `this.name`. */
export function classMentions(object: object, name: string): boolean {
  const spelling = (name.startsWith('#') ? name : `this.${name}`).replace(/[^\w#]/g, '\\$&');
  const pattern = new RegExp(`${spelling}(?![\\w$])`);
  return ancestry(object)
    .map(constructorOf)
    .some((type) => !isBuiltInClass(type) && pattern.test(sourceText(type)));
}
