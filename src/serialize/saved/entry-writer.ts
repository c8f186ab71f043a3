import { type AnyObject, isObject } from '../../kinds/reflection.js';
import { planOf } from '../../rules/object-plan.js';
import { MORE, ROOT } from '../format.js';
import { AS_IS, fieldsOfMarker } from '../override-markers.js';
import { temporalNameOf } from '../temporal.js';
import type { Vocabulary } from '../vocabulary.js';
import { captureForText } from '../writing/text-capture.js';
import { Writer } from '../writing/writer.js';

/** Gives the JSON of an entry's values. `held` are those that its copies hold as they are. */
export type EntryWriter = (values: AnyObject, held?: Iterable<unknown>) => AnyObject;

export function entryWriter(vocabulary: Vocabulary, errorStacks: boolean): EntryWriter {
  return (values, held = []) => {
    const shared = new Set(vocabulary.settings.shared);
    const settings = { ...vocabulary.settings, shared };
    const share = (value: unknown): void => {
      // Copies share Temporal's values only as they cannot change. Text has a form for them.
      if (!isObject(value) || !temporalNameOf(planOf(value, settings))) shared.add(value);
    };
    for (const value of held) share(value);
    const blueprint = captureForText(values, settings, (object) => {
      const fields = fieldsOfMarker(object);
      if (fields && AS_IS in fields) share(fields[AS_IS]);
      return fields;
    });
    const options = { vocabulary, settings, errorStacks, marksInPlace: true };
    const json = new Writer(blueprint, options).tree() as AnyObject;
    return Object.hasOwn(json, ROOT) ? { ...(json[ROOT] as AnyObject), [MORE]: json[MORE] } : json;
  };
}
