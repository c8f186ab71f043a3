import { expect } from '@jest/globals';
import { matchers } from './.built/dist/testing.cjs';

expect.extend(matchers);
expect({}).not.toBeCopyOf([]);
// @ts-expect-error: it needs the source
expect({}).toBeCopyOf();
