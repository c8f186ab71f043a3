import { instanceToInstance } from 'class-transformer';
import * as devalue from 'devalue';
import { klona as klonaJson } from 'klona/json';
import { SuperJSON } from 'superjson';
import { classes } from './domain.mjs';
import { libraries } from './libraries.mjs';

// The serializers are told of the classes, as a user would tell them.
const superjson = new SuperJSON();
for (const type of classes) superjson.registerClass(type);

const byClass = (make) => Object.fromEntries(classes.map((type) => [type.name, make(type)]));
const reducers = byClass((type) => (value) => value instanceof type && { ...value });
// The object itself is kept, as a cycle may already lead to it.
const revivers = byClass((type) => (fields) => Object.setPrototypeOf(fields, type.prototype));

export const textPeers = {
  superjson: () => ({
    stringify: (value) => superjson.stringify(value),
    parse: (text) => superjson.parse(text),
  }),
  devalue: (isPlain) => ({
    stringify: (value) => devalue.stringify(value, isPlain ? undefined : reducers),
    parse: (text) => devalue.parse(text, revivers),
  }),
};

const pick = (...names) => Object.fromEntries(names.map((name) => [name, libraries[name]]));

export const copyPeers = {
  ...pick('rfdc', 'rfdc, circles', 'klona'),
  'klona/json': klonaJson,
  ...pick('klona/full', 'fast-copy', 'lodash', 'es-toolkit', 'structuredClone'),
  'class-transformer': (value) => instanceToInstance(value),
  superjson: (value) => superjson.parse(superjson.stringify(value)),
};

export function keepsSharing(copy) {
  const shared = {};
  const [first, second] = copy([shared, shared]);
  return first === second;
}
