import { Copier } from '../../blueprint/copier.js';
import { show } from '../../errors/arguments.js';
import { CloneError } from '../../errors/clone-error.js';
import { inEntry } from '../../errors/user-function.js';
import { type AnyObject, attempt, isFunction } from '../../kinds/reflection.js';
import { type KeyMask, overrideFrom } from '../../overrides/key-mask.js';
import { mergeIntoTemplate } from '../../overrides/merge.js';
import { merges } from '../../overrides/mergeable.js';
import { surveyOf } from '../../overrides/survey.js';
import { savedRecords } from '../../overrides/values.js';
import { type Definition, ownRelations } from '../../registry/definition.js';
import type { Entry } from '../../registry/entry.js';
import { partAt } from '../../registry/links.js';
import type { Pipeline } from '../../registry/pipeline.js';
import type { Relation } from '../../registry/relations.js';
import type { Scope } from '../../registry/scope.js';
import type { Snapshot } from '../../registry/template.js';
import { REGISTRY_FORMAT } from '../format.js';
import { toJson } from '../writing/json-text.js';
import type { EntryWriter } from './entry-writer.js';
import { withoutNeedlessReplace } from './plain-override.js';
import { setsToData } from './sets.js';
import { usesToJson } from './uses.js';

/** The variants that `load` found in formats 1 and 2, which have each one whole for want of another form. */
export const variantsOfOlderFormats: WeakSet<Definition> = new WeakSet();

/** The pipeline of an entry that is no factory. */
type PipelineWithSnapshot = Pipeline & { readonly whole: Snapshot };

function cannotSave(name: string, problem: string): CloneError {
  return new CloneError('UNSERIALIZABLE', `Cannot save ${show(name)}: ${problem}`);
}

/** Whether an entry's override says something to one of these relations, or has a `copyOf`. */
function directsOtherCopies(
  { sets, definition, template }: Pipeline,
  relations: readonly Relation[],
): boolean {
  const isSet = (path?: Relation['path']): boolean =>
    !!path && (sets === true || sets.has(path[0] as string));
  return (
    relations.some((relation) => isSet(relation.path) || isSet(relation.keyPath)) ||
    surveyOf(definition.override, template.settings).markers.length > 0
  );
}

function relationsIn({ links }: Pipeline): Relation[] {
  return links.map(({ relation }) => relation);
}

/** What an entry's copies hold as it is. At a relation's place, that includes a record from `persist`. */
function heldBy(pipeline: PipelineWithSnapshot): unknown[] {
  const { settings, kept } = pipeline.whole;
  const isPlain = (value: unknown): value is AnyObject => merges(value, settings);
  const records = relationsIn(pipeline)
    .flatMap(({ path }) => partAt(pipeline.definition.override, path, isPlain))
    .filter((part) => savedRecords.has(part as object));
  return [...settings.shared, ...kept, ...records];
}

/** An `afterCopy` or a `copy` option runs before an override, but after what a template has. */
function runsCodeOnCopies({ copier }: Snapshot): boolean {
  if (!(copier instanceof Copier)) return true;
  return copier.blueprint.parts.some(({ shape }) => shape.plan.afterCopy);
}

/** For a variant that is whole: the override that its `sets` spell, if that gives all of it. */
function overrideOfWhole(
  name: string,
  pipeline: PipelineWithSnapshot,
  write: EntryWriter,
): unknown {
  const { whole, sets } = pipeline;
  const { settings } = whole;
  const base = pipeline.base?.whole;
  if (!base || sets === true || runsCodeOnCopies(whole)) return undefined;
  const override = withoutNeedlessReplace(overrideFrom(whole.draft(), sets, settings), settings);
  const textOf = (template: unknown): string => toJson(write({ template }, heldBy(pipeline)));
  const merged = attempt(() => textOf(mergeIntoTemplate(name, base.draft(), override, settings)));
  return merged === textOf(whole.draft()) ? override : undefined;
}

/** The values of a variant whose base is saved too: its override if it has one, or else all of it. */
function variantJson(name: string, pipeline: PipelineWithSnapshot, write: EntryWriter): AnyObject {
  const { definition, whole, sets } = pipeline;
  const { template, override } = definition;
  const held = heldBy(pipeline);
  const asWhole = (more?: AnyObject): AnyObject =>
    write({ sets: setsToData(sets as KeyMask), template: whole.draft(), ...more }, held);
  if (template) {
    const found = variantsOfOlderFormats.has(definition) && overrideOfWhole(name, pipeline, write);
    return found ? write({ override: found }, held) : asWhole(overrideField(definition));
  }
  if (isFunction(override)) return asWhole();
  try {
    return write(overrideField(definition), held);
  } catch (error) {
    // Text may still hold the result, as when a setter turns an unnamed instance into a number.
    const withKeys = relationsIn(pipeline).filter(({ linksByIds }) => linksByIds);
    if (directsOtherCopies(pipeline, withKeys)) throw error;
    return asWhole();
  }
}

function overrideField({ override }: Definition): AnyObject {
  return override === undefined ? {} : { override };
}

/** The values of an entry that has no base in the file. */
function templateJson(entry: Entry, pipeline: PipelineWithSnapshot, write: EntryWriter): AnyObject {
  const { definition, whole, copy } = pipeline;
  const own = entry.base ? whole : (definition.template?.(copy) as Snapshot);
  const override = entry.base ? {} : overrideField(definition);
  return write({ template: own.draft(), ...override }, heldBy(pipeline));
}

function checkStandsAlone(name: string, baseName: string, pipeline: Pipeline): void {
  const relations = relationsIn(pipeline);
  for (let link: Pipeline | undefined = pipeline; link; link = link.base) {
    if (!directsOtherCopies(link, relations)) continue;
    const problem = `it overrides what its base ${show(baseName)} uses, or has a copyOf, and that base is not being saved.`;
    throw cannotSave(name, `${problem}\nSave the two together.`);
  }
}

function entryJson(scope: Scope, name: string, write: EntryWriter): AnyObject {
  const leadsTo = (other: string, entry: Entry): boolean => scope.follow(other)[1] === entry;
  const entry = scope.resolve(name);
  const binding = scope.lookUp(name)?.[0];
  // A view may hide an alias's target, and a variant's base may be gone or shadowed.
  if (typeof binding === 'string' && leadsTo(binding, entry)) return { aliasOf: binding };
  const pipeline = entry.pipeline() as PipelineWithSnapshot;
  if (!pipeline.whole || pipeline.hasEach) {
    throw cannotSave(
      name,
      `${pipeline.whole ? 'an each() runs' : 'a builder runs'} for each of its copies, and text holds no code.\nSave registry.pick(…) of the other names, and register this one again after load.`,
    );
  }
  const { base } = entry;
  const hasBase = !!base && leadsTo(base.name, base.entry);
  if (base && !hasBase) checkStandsAlone(name, base.name, pipeline);
  const { uses, reuse } = hasBase ? ownRelations(entry.definition) : pipeline;
  return {
    ...(hasBase && { derivedFrom: base.name }),
    // Only a variant needs to say `false`, which takes back its base's `true`.
    ...((reuse || (hasBase && reuse === false)) && { reuse }),
    ...(uses && { uses: usesToJson(uses) }),
    ...inEntry(name, () =>
      hasBase ? variantJson(name, pipeline, write) : templateJson(entry, pipeline, write),
    ),
  };
}

/** A marker and its value go on one line, so that no merge or edit of lines can part them. */
const markedValue: RegExp = /\{\n *("\$:\w+": [^\n]*)\n *\}/g;

/** A registry as text, in the newest format. */
export function saveScope(scope: Scope, write: EntryWriter): string {
  // Joined here, as an object would put names such as "404" first.
  const entries = scope.names().map((name) => {
    const text = toJson(entryJson(scope, name, write), 2).replace(markedValue, '{ $1 }');
    return `\n${JSON.stringify(name)}: ${text}`.replaceAll('\n', '\n    ');
  });
  return `{\n  "protoclone": ${REGISTRY_FORMAT},\n  "registry": {${entries.join(',')}\n  }\n}\n`;
}
