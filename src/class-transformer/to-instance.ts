import type { ClassTransformOptions } from 'class-transformer';
import { type AnyObject, isObject } from '../kinds/reflection.js';
import { applyTransforms, applyType, type Field, type Filling, fieldsOf } from './decorators.js';
import {
  classToFill,
  dataFor,
  givenFor,
  hasItems,
  isSettable,
  keepsDefault,
  mapItems,
  mayHaveType,
  setField,
  typedValue,
} from './fields.js';
import { type Constructor, isPlain } from './values.js';

function fill(filling: Filling): AnyObject {
  for (const field of fieldsOf(filling)) {
    if (!isSettable(field) || keepsDefault(field)) continue;
    let value = givenFor(field);
    if (mayHaveType(field)) {
      value = hasItems(field, value)
        ? mapItems(field, value, (item) => convertItem(field, item))
        : convertItem(field, value);
    }
    setField(field, applyTransforms(field, value));
  }
  return filling.instance;
}

function convertItem(field: Field, item: unknown): unknown {
  const typed = applyType(field, item);
  const type = isObject(item) && classToFill(typed);
  if (!type) return typedValue(typed, item);
  const data = dataFor(typed, item as AnyObject);
  return fill({ type, instance: typed.value as AnyObject, data, options: field.options });
}

/**
 * What `plainToInstance` gives, but with every key kept and no inherited getter set. Unlike the value of a
 * config, the data is whole, so nothing merges into a default.
 */
export function toInstance(
  type: Constructor,
  data: unknown,
  options: ClassTransformOptions = {},
): unknown {
  if (Array.isArray(data)) return data.map((item) => toInstance(type, item, options));
  return isPlain(data) ? fill({ type, instance: new type(), data: { ...data }, options }) : data;
}
