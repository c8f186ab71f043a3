import assert from 'node:assert/strict';
import { it } from 'node:test';
import * as yup0 from 'yup0';
import * as yup1 from 'yup1';
import * as zod3 from 'zod3';
import * as zod4 from 'zod4';
import * as zodMini from 'zod4/mini';
import { clone } from '../../dist/index.js';
import { copiers } from './copiers.js';

const ofYup = (yup) => [
  yup.string(),
  yup.object({ n: yup.number().min(1) }),
  yup.lazy(() => yup.date()),
];
const ofZod = (z) => [z.string(), z.object({ n: z.optional(z.number()) }), z.lazy(() => z.date())];
const schemas = {
  'yup 0.32': ofYup(yup0),
  'yup 1': ofYup(yup1),
  'zod 3': ofZod(zod3),
  'zod 4': ofZod(zod4),
  'zod 4 mini': ofZod(zodMini),
};

for (const [library, all] of Object.entries(schemas)) {
  for (const [way, copy] of copiers) {
    it(`${library}: ${way} shares a schema, alone and in a field`, () => {
      for (const schema of all) {
        assert.equal(copy(schema), schema);
        assert.equal(copy({ schema }).schema, schema);
      }
    });
  }
}

it('copies the errors of yup and zod, which may change', () => {
  for (const error of [zod4.string().safeParse(1).error, new yup1.ValidationError('no')]) {
    const copy = clone(error);
    assert.notEqual(copy, error);
    assert.equal(copy.message, error.message);
  }
});
