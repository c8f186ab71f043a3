import { instanceToInstance } from 'class-transformer';
import * as devalue from 'devalue';
import { cloneDeep as toolkitClone } from 'es-toolkit';
import { copy as fastCopy } from 'fast-copy';
import { klona } from 'klona';
import { klona as klonaFull } from 'klona/full';
import { klona as klonaJson } from 'klona/json';
import lodash from 'lodash';
import rfdc from 'rfdc';
import { SuperJSON } from 'superjson';
import { classes } from '../examples/domain.mjs';

// The serializers are told of the classes, as a user would tell them.
const superjson = new SuperJSON();
for (const type of classes) superjson.registerClass(type);

const byClass = (make) => Object.fromEntries(classes.map((type) => [type.name, make(type)]));
const reducers = byClass((type) => (value) => value instanceof type && { ...value });
const revivers = byClass(
  (type) => (fields) => Object.assign(Object.create(type.prototype), fields),
);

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

export const copyPeers = {
  rfdc: rfdc(),
  'rfdc, circles': rfdc({ circles: true }),
  klona,
  'klona/json': klonaJson,
  'klona/full': klonaFull,
  'fast-copy': fastCopy,
  lodash: lodash.cloneDeep,
  'es-toolkit': toolkitClone,
  structuredClone: (value) => structuredClone(value),
  'class-transformer': (value) => instanceToInstance(value),
  superjson: (value) => superjson.parse(superjson.stringify(value)),
};

export function keepsSharing(copy) {
  const shared = {};
  const [first, second] = copy([shared, shared]);
  return first === second;
}
