import { Type } from '@sinclair/typebox';
import { Value } from '@sinclair/typebox/value';
import { Tween } from '@tweenjs/tween.js';
import { DOMParser } from '@xmldom/xmldom';
import { AxiosHeaders } from 'axios';
import * as cheerio from 'cheerio';
import Denque from 'denque';
import Fuse from 'fuse.js';
import { mat4 } from 'gl-matrix';
import Graph from 'graphology';
import { buildSchema, graphqlSync, parse, print } from 'graphql';
import { Window } from 'happy-dom';
import * as Immutable from 'immutable';
import Joi from 'joi';
import { OrderedMap } from 'js-sdsl';
import { JSDOM } from 'jsdom';
import { parseHTML } from 'linkedom';
import { LRUCache } from 'lru-cache';
import MagicString from 'magic-string';
import Matter from 'matter-js';
import MiniSearch from 'minisearch';
import * as mnemonist from 'mnemonist';
import postcss from 'postcss';
import { h, isValidElement } from 'preact';
import QuickLRU from 'quick-lru';
import { createContext, createElement, memo, useContext } from 'react';
import { renderToString } from 'react-dom/server';
import * as THREE from 'three';
import * as v from 'valibot';
import * as Y from 'yjs';
import * as yup from 'yup';
import { z } from 'zod';
import { classRule, valueRule } from '../../../dist/index.js';

const filled = (object, fill) => {
  fill(object);
  return object;
};

export const scenes = {
  'three.js Vector3': {
    build: () => new THREE.Vector3(3, 4, 0),
    read: (vector) => vector.length(),
    change: (vector) => vector.normalize(),
  },
  'three.js Box3': {
    build: () => new THREE.Box3(),
    read: (box) => box.isEmpty(),
    change: (box) => box.expandByPoint(new THREE.Vector3()),
  },
  'three.js geometry': {
    build: () => new THREE.BoxGeometry(),
    read: (geometry) => geometry.attributes.position.getX(0),
    change: (geometry) => geometry.scale(2, 2, 2),
  },
  'three.js material': {
    build: () => new THREE.MeshStandardMaterial(),
    read: (material) => material.color.getHex(),
    change: (material) => material.color.set('red'),
  },
  'three.js Mesh': {
    build: () => new THREE.Mesh(),
    read: (mesh) => mesh.quaternion.toArray(),
    change: (mesh) => mesh.rotation.set(1, 0, 0),
    mend: () => ({ rules: [classRule(THREE.Object3D, { copy: (object) => object.clone() })] }),
  },
  'gl-matrix mat4': {
    build: () => mat4.create(),
    read: (matrix) => mat4.determinant(matrix),
    change: (matrix) => mat4.scale(matrix, matrix, [2, 2, 2]),
  },
  'Matter.js body': {
    build: () => Matter.Bodies.rectangle(0, 0, 2, 2),
    read: (body) => [body.bounds.max.x, body.parts[0] === body],
    change: (body) => Matter.Body.translate(body, { x: 5, y: 0 }),
  },
  'tween.js Tween': {
    build: () => new Tween({ x: 0 }).to({ x: 10 }, 100),
    read: (tween) => tween.isPlaying(),
    change: (tween) => tween.start(0),
  },
};

export const collections = {
  'Immutable List': {
    build: () => Immutable.List([1, 2]),
    read: (list) => [list.push(3).toArray(), list.equals(Immutable.List([1, 2]))],
  },
  'Immutable Map': { build: () => Immutable.Map({ a: 1 }), read: (map) => map.set('b', 2).toJS() },
  'Immutable Map with an object as key': {
    build: () => Immutable.Map(Array.from({ length: 20 }, (_, id) => [{ id }, id])),
    read: (map) => map.keySeq().every((key) => map.has(key)),
    mend: () => ({ rules: [valueRule(Immutable.isImmutable, { instances: 'share' })] }),
  },
  'lru-cache LRUCache': {
    build: () => new LRUCache({ max: 2 }).set('a', 1),
    read: (cache) => [...cache.keys()],
    change: (cache) => cache.set('b', 2),
  },
  'quick-lru QuickLRU': {
    build: () => new QuickLRU({ maxSize: 2 }).set('a', 1),
    read: (cache) => cache.size,
    change: (cache) => cache.set('b', 2),
  },
  'denque Denque': {
    build: () => new Denque([1, 2]),
    read: (queue) => queue.toArray(),
    change: (queue) => queue.shift(),
  },
  'mnemonist Heap': {
    build: () => mnemonist.Heap.from([3, 1]),
    read: (heap) => heap.peek(),
    change: (heap) => heap.push(0),
  },
  'mnemonist Trie': {
    build: () => mnemonist.Trie.from(['ab']),
    read: (trie) => trie.find('a'),
    change: (trie) => trie.add('ac'),
  },
  'js-sdsl OrderedMap': {
    build: () => new OrderedMap([[2, 'b']]),
    read: (map) => [...map],
    change: (map) => map.setElement(1, 'a'),
  },
  'graphology Graph': {
    build: () => filled(new Graph(), (graph) => graph.mergeEdgeWithKey('e', 'a', 'b')),
    read: (graph) => graph.neighbors('a'),
    change: (graph) => graph.mergeEdge('a', 'c'),
  },
  'Yjs Doc': {
    build: () => filled(new Y.Doc(), (doc) => doc.getText('t').insert(0, 'a')),
    read: (doc) => doc.getText('t').toString(),
    change: (doc) => doc.getText('t').insert(0, 'b'),
  },
  'Fuse.js index': {
    build: () => new Fuse(['anvil']),
    read: (fuse) => fuse.search('rope').length,
    change: (fuse) => fuse.add('rope'),
  },
  'MiniSearch index': {
    build: () => new MiniSearch({ fields: ['text'] }),
    read: (index) => index.search('rope').length,
    change: (index) => index.add({ id: 1, text: 'rope' }),
  },
  'axios AxiosHeaders': {
    build: () => new AxiosHeaders({ a: '1' }),
    read: (headers) => headers.get('A'),
    change: (headers) => headers.set('a', '2'),
  },
  'magic-string MagicString': {
    build: () => new MagicString('abc'),
    read: String,
    change: (text) => text.overwrite(0, 1, 'x'),
  },
  'PostCSS Root': {
    build: () => postcss.parse('a { color: red }'),
    read: String,
    change: (root) => root.first.append({ prop: 'top', value: '0' }),
  },
};

const verdicts = (accepts) => [accepts({ n: 1 }), accepts({ n: 'a' })];

export const schemas = {
  'zod schema': {
    build: () => z.object({ n: z.number() }),
    read: (schema) => verdicts((value) => schema.safeParse(value).success),
  },
  'valibot schema': {
    build: () => v.object({ n: v.number() }),
    read: (schema) => verdicts((value) => v.is(schema, value)),
  },
  'yup schema': {
    build: () => yup.object({ n: yup.number().min(1) }),
    read: (schema) => verdicts((value) => schema.isValidSync(value)),
  },
  'Joi schema': {
    build: () => Joi.object({ n: Joi.number() }),
    read: (schema) => verdicts((value) => !schema.validate(value).error),
  },
  'TypeBox schema': {
    build: () => Type.Object({ n: Type.Number() }),
    read: (schema) => verdicts((value) => Value.Check(schema, value)),
  },
  'GraphQL document': { build: () => parse('{ a { b } }'), read: print },
  'GraphQL schema': {
    build: () => buildSchema('type Query { n: Int }'),
    read: (schema) =>
      JSON.stringify(graphqlSync({ schema, source: '{ n __typename }', rootValue: { n: 1 } })),
  },
};

const Theme = createContext('light');
const Label = memo(() => useContext(Theme));
const jsdom = new JSDOM().window.document;
const happy = new Window().document;
const element = (build) => ({
  build: () => ({ target: build() }),
  read: ({ target }) => target.getAttribute('a') || '',
  change: ({ target }) => target.setAttribute('a', '1'),
  mend: () => ({
    rules: [valueRule((value) => 'cloneNode' in value, { copy: (node) => node.cloneNode(true) })],
  }),
});

export const views = {
  'React element of a provider': {
    build: () => ({
      view: createElement(Theme.Provider, { value: 'dark' }, createElement(Label, { key: 'k' })),
    }),
    read: ({ view }) => [renderToString(view), view.props.children.type === Label],
  },
  'Preact element': {
    build: () => ({ view: h('p', { id: 'a' }, 'text') }),
    read: ({ view }) => [isValidElement(view), view.props],
  },
  'jsdom element': element(() => jsdom.createElement('p')),
  'happy-dom element': element(() => happy.createElement('p')),
  'linkedom element': element(() => parseHTML('<p></p>').document.createElement('p')),
  'xmldom element': element(
    () => new DOMParser().parseFromString('<p/>', 'text/xml').documentElement,
  ),
  'Cheerio selection': {
    build: () => cheerio.load('<p>a</p>')('p'),
    read: (selection) => selection.text(),
    change: (selection) => selection.text('b'),
  },
};
