export { printTable } from '../../bench/report.ts';
