const { declareChecks } = require('./checks.cjs');

declareChecks(
  require('@jest/globals'),
  require('fast-check'),
  require('protoclone'),
  require('protoclone/testing'),
);
