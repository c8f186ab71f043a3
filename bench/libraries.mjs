import { cloneDeep as toolkitClone } from 'es-toolkit';
import { copyStrict, copy as fastCopy } from 'fast-copy';
import { klona } from 'klona';
import { klona as klonaFull } from 'klona/full';
import lodash from 'lodash';
import rfdc from 'rfdc';

/** Other ways to make a deep copy, each also in its most careful mode. */
export const libraries = {
  'JSON round trip': (value) => JSON.parse(JSON.stringify(value)),
  structuredClone: (value) => structuredClone(value),
  lodash: lodash.cloneDeep,
  'es-toolkit': toolkitClone,
  rfdc: rfdc(),
  'rfdc, circles': rfdc({ circles: true }),
  klona,
  'klona/full': klonaFull,
  'fast-copy': fastCopy,
  'fast-copy, strict': copyStrict,
};
