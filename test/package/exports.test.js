import * as main from 'protoclone';
import * as transformer from 'protoclone/class-transformer';
import * as serialize from 'protoclone/serialize';
import * as testing from 'protoclone/testing';
import { expect, it } from 'vitest';

it.each([
  [
    main,
    'CloneError Prototype belongsTo classRule clone cloneData copyHook createCloner createRegistry each hasMany hasOne idOf ref replace valueRule',
  ],
  [serialize, 'createSerializer deserialize parse roundTrip serialize stringify'],
  [transformer, 'registerConfig transformerRule'],
  [
    testing,
    'assertCopy assertCopyable checkCloneLaws checkRegistry compareCopy matchers objectGraph',
  ],
])('exports just what is promised: entry point %#', (entryPoint, names) => {
  expect(Object.keys(entryPoint).sort()).toEqual(names.split(' '));
});
