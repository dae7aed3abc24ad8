import { testUnderChecker } from '../wasm/under-checker.ts';

testUnderChecker(1);
