import { P } from 'stronger-params';
import { mistake, table } from '../../support/cases.js';

table('P.float', P.float, ({ reads, refuses }) => {
  reads(1);
  reads(' -1.2 ', -1.2);
  reads('.5', 0.5);
  reads('+1E3', 1000);
  reads(3n, 3);
  reads('51.50000000000000355', 51.5);
  refuses('1,5', 'invalid', /comma/);
  refuses('1,000.5', 'invalid', /comma/);
  for (const input of [
    '',
    '.',
    '3.',
    '1e',
    '1e999',
    '0x10',
    'NaN',
    'Infinity',
    '1.2.3',
    NaN,
    -Infinity,
    true,
    null,
    [1],
  ])
    refuses(input);
});

table('P.decimal(8, 2)', P.decimal(), ({ reads, refuses }) => {
  reads('12.50');
  reads('12.5', '12.50');
  reads(12, '12.00');
  reads(12n, '12.00');
  reads(19.99, '19.99');
  reads(-0.5, '-0.50');
  reads('.5', '0.50');
  reads(' +007.5 ', '7.50');
  reads('00.50', '0.50');
  reads('1.230', '1.23');
  reads('-0', '0.00');
  reads('-0.00', '0.00');
  reads(-0, '0.00');
  reads('-999999.99');
  reads('1e2', '100.00');
  reads(' -1.25E+1 ', '-12.50');
  reads('100E-4', '0.01');
  for (const zero of ['0E-8', '-0e999999999', '0.0e-999999999999999999999']) reads(zero, '0.00');
  reads(`0.${'0'.repeat(5000)}1e5001`, '1.00');
  for (const input of ['1e-3', '1e6', '1e999999999', '1e-999999999', `1e${'9'.repeat(400)}`])
    refuses(input, 'incorrect');
  for (const input of ['1234567', '1234567.00', '1.234', 0.1 + 0.2, 1e-7, 1e21])
    refuses(input, 'incorrect', /6 digits before the point and 2 after/);
  refuses('1,50', 'invalid', /comma/);
  for (const input of [
    '',
    '.',
    '-',
    '3.',
    '1e',
    'e1',
    '1e2.5',
    '1.e2',
    '1e1e1',
    '1.2.3',
    '1.-2',
    'a.00',
    '1.0a',
    NaN,
    Infinity,
    true,
    null,
  ])
    refuses(input);
});

table('P.decimal(5, 0)', P.decimal(5, 0), ({ reads, refuses }) => {
  reads('12345.0', '12345');
  refuses('1.5', 'incorrect');
});

table('P.decimal(2, 2)', P.decimal(2, 2), ({ reads, refuses }) => {
  reads('0.25');
  refuses('1.00', 'incorrect');
});

table('P.decimal(40, 18)', P.decimal(40, 18), ({ reads, refuses }) => {
  reads('1234567890123456789012.123456789012345678');
  reads(-1.5e-7, '-0.000000150000000000');
  reads(1234567890.12345, '1234567890.123450000000000000');
  reads(1e15, '1000000000000000.000000000000000000');
  refuses(0.1 + 0.2, 'invalid', /string/);
  refuses(1234567890123456, 'invalid', /string/);
  refuses(1e21, 'invalid', /string/);
});

describe('P.decimal', () => {
  mistake(() => P.decimal(2, 8), /scale/);
  mistake(() => P.decimal(8, -1), /scale/);
  mistake(() => P.decimal(0, 0), /precision/);
  mistake(() => P.decimal(1.5), /precision/);
});
