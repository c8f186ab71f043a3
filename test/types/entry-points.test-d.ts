import {
  type CopyContext,
  classRule,
  clone,
  copyHook,
  createCloner,
  createRegistry,
  Prototype,
} from 'protoclone';
import { registerConfig } from 'protoclone/class-transformer';
import { createSerializer, parse, roundTrip } from 'protoclone/serialize';
import { checkRegistry, matchers } from 'protoclone/testing';
import { expect, expectTypeOf, it } from 'vitest';

class Shape extends Prototype {
  static override cloner = createCloner();
  points = [0];

  [copyHook](context: CopyContext): Shape {
    return Object.assign(new Shape(), { points: context.clone(this.points) });
  }
}

it('keeps the type of a copy', () => {
  expectTypeOf([new Shape()].map(clone)).toEqualTypeOf<Shape[]>();
  expectTypeOf(new Shape().copy()).toEqualTypeOf<Shape>();
  expectTypeOf(createCloner().compile(new Shape())).toEqualTypeOf<() => Shape>();
  expectTypeOf(roundTrip(new Shape())).toEqualTypeOf<Shape>();
  expectTypeOf(parse('')).toBeUnknown();
});

it("checks a rule against its class, and decode's data against encode's", () => {
  classRule(Shape, {
    encode: (shape) => shape.points,
    decode(points) {
      expectTypeOf(points).toEqualTypeOf<number[]>();
      return new Shape();
    },
  });
  // @ts-expect-error: no such field
  classRule(Shape, { fields: { pionts: 'omit' } });
  // @ts-expect-error: not a Shape
  classRule(Shape, { copy: () => ({}) });
});

it('types a loaded and a configured registry', () => {
  const loaded = createSerializer().load<{ shape: Shape }>('', {
    shape: { fresh: () => ({ points: [] }) },
  });
  expectTypeOf(loaded.create('shape')).toEqualTypeOf<Shape>();
  const configured = registerConfig(createRegistry<{ shape: Shape }>(), '', { classes: { Shape } });
  expectTypeOf(configured.create('shape')).toEqualTypeOf<Shape>();
  checkRegistry(configured.pick('shape'));
});

it('types the matcher', () => {
  expect.extend(matchers);
  expect(1).not.toBeCopyOf(2, { cloner: createCloner() });
  // @ts-expect-error: it needs the source
  expect(1).toBeCopyOf();
});
