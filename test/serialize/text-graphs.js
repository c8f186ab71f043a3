import { classRule } from 'protoclone';
import { objectGraph } from 'protoclone/testing';
import { objectKinds } from '../../src/testing/graphs/spec.ts';

class Thing {}
class Index extends Map {}
class Row extends Array {}
class Failure extends Error {}
class Moment extends Date {}

export const textClasses = [Thing, Index, Row, Failure, Moment];

export const namedClasses = textClasses.map((type) => classRule(type, { name: type.name }));

/** Graphs of all that text can carry: no functions, accessors or classes without a name. */
export function textGraphs(options) {
  const features = [
    'extraProperty',
    'symbolKey',
    'protoKey',
    'hiddenKey',
    'frozen',
    'nonJsonValue',
  ];
  const kinds = [...objectKinds.filter((kind) => kind !== 'instance'), ...features];
  return objectGraph({ kinds, classes: textClasses, ...options });
}
