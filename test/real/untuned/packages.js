// Objects that shaped none of protoclone's code. One that leads to a change moves to the census.
import { EditorState } from '@codemirror/state';
import { Graph } from '@dagrejs/graphlib';
import { QueryClient } from '@tanstack/query-core';
import Ajv from 'ajv';
import Chance from 'chance';
import { Chess } from 'chess.js';
import chroma from 'chroma-js';
import { Command } from 'commander';
import { hierarchy } from 'd3-hierarchy';
import { scaleLinear } from 'd3-scale';
import Emittery from 'emittery';
import Flatbush from 'flatbush';
import Handlebars from 'handlebars';
import { Heap } from 'heap-js';
import i18next from 'i18next';
import ical from 'ical-generator';
import ignore from 'ignore';
import { IntlMessageFormat } from 'intl-messageformat';
import MarkdownIt from 'markdown-it';
import { Marked } from 'marked';
import { Matrix } from 'ml-matrix';
import NodeCache from 'node-cache';
import PQueue from 'p-queue';
import RBush from 'rbush';
import seedrandom from 'seedrandom';
import { SourceMapGenerator } from 'source-map-js';
import { CookieJar } from 'tough-cookie';
import URI from 'urijs';
import { VFile } from 'vfile';
import { parseDocument } from 'yaml';

const filled = (object, fill) => {
  fill(object);
  return object;
};
const box = (x) => ({ minX: x, minY: 0, maxX: x + 1, maxY: 1 });
const site = 'https://example.com/';

export const packages = {
  'Ajv instance': {
    build: () => new Ajv().addSchema({ type: 'number' }, 'n'),
    read: (ajv) => [ajv.validate('n', 1), ajv.validate('n', 'a'), Object.keys(ajv.formats)],
    change: (ajv) => ajv.addFormat(`f${Object.keys(ajv.formats).length}`, /a/),
  },
  'Commander program': {
    build: () => new Command().option('--size <n>'),
    read: (program) => [{ ...program.opts() }],
    change: (program) => program.parse(['--size', `${program.opts().size}0`], { from: 'user' }),
  },
  'markdown-it parser': {
    build: () => new MarkdownIt(),
    read: (parser) => parser.render('*a* b'),
    change: (parser) => parser.disable('emphasis'),
  },
  'Marked instance': {
    build: () => new Marked(),
    read: (marked) => marked.parse('a\nb'),
    change: (marked) => marked.setOptions({ breaks: !marked.defaults.breaks }),
  },
  'Handlebars environment': {
    build: () => Handlebars.create(),
    read: (environment) => environment.compile('{{shout}}')({}),
    change: (environment) => environment.registerHelper('shout', () => 'A'),
  },
  'p-queue queue': {
    build: () => new PQueue({ autoStart: false }),
    read: (queue) => queue.size,
    change: (queue) => queue.add(() => 1),
  },
  'node-cache cache': {
    build: () => filled(new NodeCache({ checkperiod: 0 }), (cache) => cache.set('a', 1)),
    read: (cache) => cache.get('a'),
    change: (cache) => cache.set('a', cache.get('a') + 1),
  },
  'heap-js Heap': {
    build: () => filled(new Heap(), (heap) => heap.push(3, 2)),
    read: (heap) => [heap.peek(), heap.size()],
    change: (heap) => heap.push(1),
  },
  'RBush tree': {
    build: () => new RBush().insert(box(0)),
    read: (tree) => tree.search(box(0.5)).length,
    change: (tree) => tree.insert(box(1)),
  },
  'Flatbush index': {
    build: () =>
      filled(new Flatbush(2), (index) => {
        index.add(0, 0, 1, 1);
        index.add(5, 5, 6, 6);
        index.finish();
      }),
    read: (index) => [index.search(4, 4, 7, 7), index.neighbors(0, 0)],
  },
  'chess.js game': {
    build: () => new Chess(),
    read: (game) => [game.fen(), game.history()],
    change: (game) => game.move(game.moves()[0]),
  },
  'seedrandom generator in a record': {
    build: () => ({ random: seedrandom('a', { state: true }) }),
    read: ({ random }) => random.state(),
    change: ({ random }) => random(),
  },
  'Chance generator': {
    build: () => new Chance(1),
    read: (chance) => [chance.mt.mti, chance.mt.mt[0]],
    change: (chance) => chance.integer(),
  },
  'ml-matrix Matrix': {
    build: () => Matrix.eye(2),
    read: (matrix) => matrix.mmul(matrix).to2DArray(),
    change: (matrix) => matrix.add(1),
  },
  'chroma-js colour': {
    build: () => chroma('teal'),
    read: (colour) => colour.darken().hex(),
    change: (colour) => colour.alpha(colour.alpha() / 2, true),
  },
  'URI.js address': {
    build: () => new URI(site),
    read: String,
    change: (address) => address.segment('a'),
  },
  'tough-cookie CookieJar': {
    build: () => filled(new CookieJar(), (jar) => jar.setCookieSync('a=1', site)),
    read: (jar) => jar.getCookieStringSync(site),
    change: (jar) => jar.setCookieSync(`${jar.getCookieStringSync(site)}1`, site),
  },
  'd3 scale in a record': {
    build: () => ({ x: scaleLinear([0, 1], [0, 10]) }),
    read: ({ x }) => x(1),
    change: ({ x }) => x.range([0, x(1) * 2]),
  },
  'd3 hierarchy': {
    build: () => hierarchy({ n: 1, children: [{ n: 2 }] }).count(),
    read: (root) => [root.value, root.leaves()[0].parent === root],
    change: (root) => root.sum(({ n }) => n),
  },
  'yaml Document': {
    build: () => parseDocument('a: &x [1] # note\nb: *x'),
    read: (document) => [String(document), document.toJS()],
    change: (document) => document.addIn(['a'], 2),
  },
  'CodeMirror EditorState': {
    build: () => EditorState.create({ doc: 'ab', extensions: EditorState.tabSize.of(8) }),
    read: (state) => [
      state.tabSize,
      String(state.update({ changes: { from: 0, insert: 'c' } }).state.doc),
    ],
  },
  'graphlib Graph': {
    build: () => new Graph().setEdge('a', 'b'),
    read: (graph) => graph.successors('a'),
    change: (graph) => graph.setEdge('a', `n${graph.nodeCount()}`),
  },
  'Emittery emitter': {
    build: () => new Emittery(),
    read: (emitter) => emitter.listenerCount('a'),
    change: (emitter) => emitter.on('a', () => {}),
  },
  'i18next instance': {
    build: () =>
      filled(i18next.createInstance(), (instance) =>
        instance.init({ lng: 'en', resources: { en: { translation: { hi: 'Hi' } } } }),
      ),
    read: (instance) => instance.t('hi'),
    change: (instance) => instance.addResource('en', 'translation', 'hi', `${instance.t('hi')}!`),
  },
  'intl-messageformat message': {
    build: () => new IntlMessageFormat('{n, plural, one {# cat} other {# cats}}', 'en'),
    read: (message) => message.format({ n: 2 }),
  },
  'TanStack QueryClient': {
    build: () => filled(new QueryClient(), (client) => client.setQueryData(['n'], 1)),
    read: (client) => client.getQueryData(['n']),
    change: (client) => client.setQueryData(['n'], (n) => n + 1),
  },
  'ical-generator calendar': {
    build: () => ical({ name: 'Work' }),
    read: (calendar) => [calendar.name(), calendar.length()],
    change: (calendar) => calendar.createEvent({ start: new Date(0) }),
  },
  'vfile VFile': {
    build: () => new VFile({ path: 'a.md', value: 'a' }),
    read: (file) => [file.extname, file.messages.map(String)],
    change: (file) => file.message('note'),
  },
  'ignore filter': {
    build: () => ignore().add('*.log'),
    read: (filter) => filter.filter(['a.log', 'a.tmp']),
    change: (filter) => filter.add('*.tmp'),
  },
  'source-map-js generator': {
    build: () => new SourceMapGenerator({ file: 'a.js' }),
    read: String,
    change: (map) =>
      map.addMapping({
        source: 'a.ts',
        original: { line: 1, column: 0 },
        generated: { line: String(map).length, column: 0 },
      }),
  },
};
