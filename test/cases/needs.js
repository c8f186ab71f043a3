/** The cases that need a type which some host lacks. Nothing else is ever skipped. */
const needs = {
  'shares a TextEncoder': ['TextEncoder'],
  'refuses a stream': ['ReadableStream'],
  'refuses a detached buffer': ['structuredClone'],
  'shares the result of JSON.rawJSON': ['JSON.rawJSON'],
  'returns the result of JSON.rawJSON as it is': ['JSON.rawJSON'],
  'keeps both errors of a SuppressedError': ['SuppressedError'],
  "keeps both errors of a SuppressedError under properties: 'data'": ['SuppressedError'],
  'keeps the class of a subclass of SuppressedError': ['SuppressedError'],
  'opens a subclass of SuppressedError that was saved with the kind Error': ['SuppressedError'],
  "gives the copy of a Response's headers no lock": ['Response'],
  'refuses a Request, even as data': ['Request'],
  'refuses a TextEncoderStream, even as data': ['TextEncoderStream'],
  'refuses a DisposableStack, even as data': ['DisposableStack'],
  'refuses the navigator, even as data': ['Navigator'],
  "copies the built-ins of an iframe under properties: 'data'": ['document'],
  'refuses a DOM node, even as data': ['document'],
};

function exists(type) {
  return type.split('.').reduce((holder, key) => holder?.[key], globalThis) !== undefined;
}

/** The types that a case needs and this host lacks. */
export function missingTypes(caseName) {
  return (needs[caseName] ?? []).filter((type) => !exists(type));
}
