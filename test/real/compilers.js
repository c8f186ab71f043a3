import { transformSync as babel } from '@babel/core';
import decoratorsPlugin from '@babel/plugin-proposal-decorators';
import presetEnv from '@babel/preset-env';
import { transformSync as swc, minifySync as swcMinify } from '@swc/core';
import { transformSync as esbuild } from 'esbuild';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { minify_sync as terser } from 'terser';
import ts from 'typescript';
import { build as vite } from 'vite';

const browsers = { es5: 'ie 11', es2015: 'chrome 51', es2022: 'chrome 100' };

/** `decorators` is `standard`, `legacy` or nothing. */
const compilers = {
  tsc: (code, target, decorators) =>
    ts.transpile(code, {
      target,
      useDefineForClassFields: target === 'es2022',
      experimentalDecorators: decorators === 'legacy',
    }),
  esbuild: (code, target, decorators) =>
    esbuild(code, {
      target,
      loader: decorators ? 'ts' : 'js',
      tsconfigRaw: { compilerOptions: { experimentalDecorators: decorators === 'legacy' } },
    }).code,
  swc: (code, target, decorators) =>
    swc(code, {
      jsc: {
        target,
        parser: { syntax: 'ecmascript', decorators: true, autoAccessors: true },
        transform:
          decorators === 'legacy' ? { legacyDecorator: true } : { decoratorVersion: '2022-03' },
      },
      isModule: false,
    }).code,
  Babel: (code, target, decorators) =>
    babel(code, {
      plugins: decorators
        ? [[decoratorsPlugin, { version: decorators === 'legacy' ? 'legacy' : '2023-11' }]]
        : [],
      presets: [
        [
          presetEnv,
          {
            targets: browsers[target],
            include: decorators === 'legacy' ? ['transform-class-properties'] : [],
          },
        ],
      ],
      configFile: false,
      sourceType: 'script',
    }).code,
};

const byEsbuild = (code, target) =>
  esbuild(code, { minify: true, target: target === 'es5' ? 'es5' : 'es2022' }).code;

/** tsc and Babel have no minifier, and are mostly used with esbuild's. */
const ownMinifier = (name) =>
  name === 'swc' ? (code) => swcMinify(code, { compress: true, mangle: true }).code : byEsbuild;

const bundled = (code) => `(function () { ${code} })();`;

const byIstanbul = (code) =>
  createInstrumenter({ esModules: false }).instrumentSync(code, 'subject.js');

/** As tsx compiles: it keeps the names of functions by wrapping each in a call. */
const likeTsx = (code) =>
  esbuild(code, { target: 'node20', keepNames: true, minifyWhitespace: true }).code;

/** Vite wants a file, though it is given other code for it. */
const entry = import.meta.filename;

async function byVite(code, target) {
  const { output } = await vite({
    configFile: false,
    logLevel: 'silent',
    plugins: [{ name: 'subject', load: (id) => (id === entry ? code : null) }],
    build: {
      target,
      write: false,
      modulePreload: false,
      rolldownOptions: { input: entry, output: { format: 'iife' } },
    },
  });
  return output[0].code;
}

/** Each compiler for each target: as it comes, minified, and after Terser. A minifier gets a bundle, whose names it may change. */
function compiling(decorators) {
  return Object.entries(compilers).flatMap(([name, compile]) =>
    Object.keys(browsers)
      // esbuild cannot lower classes.
      .filter((target) => name !== 'esbuild' || target !== 'es5')
      .flatMap((target) => {
        const title = `${name} ${target}${decorators ? `, ${decorators} decorators` : ''}`;
        const bundle = (code) => bundled(compile(code, target, decorators));
        return [
          [title, bundle],
          [`${title}, minified`, (code) => ownMinifier(name)(bundle(code), target)],
          [`${title}, Terser`, (code) => terser(bundle(code)).code],
        ];
      }),
  );
}

/** By the sort of decorators in the source text: each way from that text to what runs, by name. */
export const pipelines = {
  none: [
    ['as written', bundled],
    ...compiling(),
    ['esbuild, keeping names', (code) => bundled(likeTsx(code))],
    ['istanbul', (code) => bundled(byIstanbul(code))],
    ...Object.keys(browsers).map((target) => [
      `istanbul, then Babel ${target}`,
      (code) => bundled(compilers.Babel(byIstanbul(code), target)),
    ]),
    ['tsc es2015, then istanbul', (code) => bundled(byIstanbul(compilers.tsc(code, 'es2015')))],
    ...['es2015', 'es2020', 'es2022'].map((target) => [
      `Vite ${target}`,
      (code) => byVite(code, target),
    ]),
  ],
  standard: [
    ...compiling('standard'),
    ['esbuild, standard decorators, keeping names', (code) => bundled(likeTsx(code))],
  ],
  legacy: compiling('legacy'),
};
