/** A sample of the variants. test/validate/checked.test.ts takes them all. */
import { testUnderChecker } from './under-checker.ts';

testUnderChecker(19);
