import { transformSync as babel } from '@babel/core';
import presetEnv from '@babel/preset-env';
import { transformSync as swc, minifySync as swcMinify } from '@swc/core';
import { transformSync as esbuild } from 'esbuild';
import { minify_sync as terser } from 'terser';
import ts from 'typescript';

const browsers = { es5: 'ie 11', es2015: 'chrome 51', es2022: 'chrome 100' };

const compilers = {
  tsc: (code, target) =>
    ts.transpile(code, { target, useDefineForClassFields: target === 'es2022' }),
  esbuild: (code, target) => esbuild(code, { target }).code,
  swc: (code, target) => swc(code, { jsc: { target }, isModule: false }).code,
  Babel: (code, target) =>
    babel(code, {
      presets: [[presetEnv, { targets: browsers[target] }]],
      configFile: false,
      sourceType: 'script',
    }).code,
};

const byEsbuild = (code, target) =>
  esbuild(code, { minify: true, target: target === 'es5' ? 'es5' : 'es2022' }).code;

/** tsc and Babel have no minifier, and are mostly used with esbuild's. */
const ownMinifier = (name) =>
  name === 'swc' ? (code) => swcMinify(code, { compress: true, mangle: true }).code : byEsbuild;

/** Each way from source text to what runs, by name. A minifier gets a bundle, whose names it may change. */
export const pipelines = Object.entries(compilers).flatMap(([name, compile]) =>
  Object.keys(browsers)
    // esbuild cannot lower classes.
    .filter((target) => name !== 'esbuild' || target !== 'es5')
    .flatMap((target) => {
      const bundle = (code) => `(function () { ${compile(code, target)} })();`;
      return [
        [`${name} ${target}`, bundle],
        [`${name} ${target}, minified`, (code) => ownMinifier(name)(bundle(code), target)],
        [`${name} ${target}, Terser`, (code) => terser(bundle(code)).code],
      ];
    }),
);
