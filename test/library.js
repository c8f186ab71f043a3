import * as main from 'protoclone';
import * as serialize from 'protoclone/serialize';
import * as testing from 'protoclone/testing';

export const library = { ...main, ...serialize, ...testing };
