import * as fc from 'fast-check';
import * as protoclone from 'protoclone';
import * as harness from 'protoclone/testing';
import * as vitest from 'vitest';
import { declareChecks } from './checks.cjs';

declareChecks(vitest, fc, protoclone, harness);
