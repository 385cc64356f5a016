import { P } from 'stronger-params';
import { same, table } from '../../support/cases.js';

const at = (iso) => new Date(iso);

table('P.date', P.date, ({ reads, refuses }) => {
  const day = at('2014-05-13');
  for (const input of [
    '2014-05-13',
    ' 2014-5-13 ',
    '2014/05/13',
    '20140513',
    '2014-W20-2',
    '2014w202',
    '2014-133',
    '13.05.2014',
  ])
    reads(input, day);
  for (const input of [
    '13 May 2014',
    '13 MAY 2014',
    'May 13, 2014',
    'Tuesday, May 13 2014',
    'Tue May 13 2014',
  ])
    reads(input, day);
  for (const input of [
    '2014-05-13T00:00:00+02:00',
    '2014-05-13T00:00:00.000Z',
    '2014-05-13 00:00',
    at('2014-05-13T23:59Z'),
  ])
    reads(input, day);
  reads('1 Sept 2014', at('2014-09-01'));
  reads('2024-02-29', at('2024-02-29'));
  reads('2000-02-29', at('2000-02-29'));
  reads('0000-01-01', at('0000-01-01'));
  reads('0099-W01-4', at('0099-01-01'));
  reads('2020-W53-7', at('2021-01-03'));
  reads('2020-366', at('2020-12-31'));
  reads(at('1969-12-31T12:00Z'), at('1969-12-31'));
  for (const input of [
    '2021-11-31',
    '1900-02-29',
    '2015-00-15',
    '2015-13-01',
    '2021-W53-1',
    '2021-W00-1',
    '2021-W01-8',
  ])
    refuses(input, 'invalid', /exists/);
  for (const input of ['2021-366', '2021-000', '31 April 2014', 'Mon, 13 May 2014'])
    refuses(input, 'invalid', /exists/);
  for (const input of ['2014-05-12T22:00:00Z', '2014-05-13T00:00:00.0001Z'])
    refuses(input, 'invalid', /time of day/);
  for (const input of ['05/06/2014', '13/05/2014', '5-6-2014', '05/06/14'])
    refuses(input, 'invalid', /order of day and month/);
  for (const input of ['13.05.14', '13 May 14', 'May 13, 14']) refuses(input, 'invalid', /four-digit year/);
  for (const input of [
    '',
    '-',
    'maybe',
    '20',
    '2014',
    '2014-05',
    '2014-W20',
    '2014-05/13',
    '2014-05-133',
    '2014-05-13Z',
    '13 Mayo 2014',
    'maybe 13, 2014',
  ])
    refuses(input);
  for (const input of [20140513, null, at(NaN)]) refuses(input);
});

table('P.datetime', P.datetime, ({ reads, refuses }) => {
  for (const input of [
    '2015-03-31T14:34:56Z',
    '2015-03-31t14:34:56z',
    ' 2015-03-31T14:34:56Z\n',
    '2015-03-31T14:34:56',
    '2015-03-31 14:34:56 UTC',
    '2015-03-31 14:34:56 +0000',
    '2015-03-31T15:34:56+01:00',
    '2015-03-31T15:34:56+01',
    '2015-03-31T10:04:56-04:30',
    '2015-03-31T10:34:56-0400',
    '2015-03-31T15:34:56 01:00',
    '2015-03-31T15:34:56 0100',
    '2015-03-31T15:34:56 01',
    '2015-03-31 15:34:56  0100',
    '2015/3/31 14:34:56',
    '31.03.2015 14:34:56',
    '2015-W14-2T14:34:56Z',
    '20150331T143456Z',
    '20150331T153456+0100',
    'Tue, 31 Mar 2015 14:34:56 GMT',
    'Tue Mar 31 2015 16:34:56 GMT+0200 (Mitteleuropäische Sommerzeit)',
    'Tue Mar 31 2015 16:34:56 GMT 0200 (Central European Summer Time)',
    at('2015-03-31T14:34:56Z'),
  ]) {
    reads(input, at('2015-03-31T14:34:56Z'));
  }
  reads('2020-03-04T16:49:50 01:00', at('2020-03-04T15:49:50Z'));
  reads('2014-05-13', at('2014-05-13T00:00Z'));
  // A time that the zone of the second run skips.
  reads('2024-10-06T02:15', at('2024-10-06T02:15Z'));
  for (const input of [
    '1970-01-01T00:00:01.005Z',
    '1970-01-01T00:00:01.0059999Z',
    '1970-01-01 00:00:01,0059',
  ])
    reads(input, at(1005));
  reads('1970-01-01T00:00:00.5Z', at(500));
  for (const input of ['2016-12-31T23:59:60Z', '2016-12-31T15:59:60.5-08:00', '2016-12-31 23:59:60'])
    reads(input, at('2016-12-31T23:59:59.999Z'));
  for (const input of [
    '2021-02-30T00:00:00Z',
    '2015-03-31T24:00:00Z',
    '2015-03-31T14:60:00Z',
    '2015-03-31T14:34:60Z',
  ])
    refuses(input, 'invalid', /exists/);
  for (const input of ['2016-12-31T23:59:60+01:00', '2015-03-31T14:34:56+99:00', '2015-03-31T14:34:56+01:60'])
    refuses(input, 'invalid', /exists/);
  for (const tail of ['Zxxx', '+1', '.Z', 'Z+01:00', ' CET', ' 2015', ' PM', '+01:00 (x)', '+01:'])
    refuses(`2015-03-31T14:34:56${tail}`);
  for (const input of [
    'foo 1',
    '20150331',
    ' 20150331 ',
    '2015-03-31T14',
    '2015-03-31T',
    '2015-03-31 14:34 10',
    `2015-03-31${' '.repeat(300)}1`,
  ])
    refuses(input);
  for (const input of [1427812496, null, at(NaN)]) refuses(input);
  it('gives a Date of its own', () => {
    const date = at(0);
    same(P.datetime.assert(date) === date, false);
  });
});

table('P.datetime.or(P.integer)', P.datetime.or(P.integer), ({ reads }) => reads('20200301', 20200301));

table('P.rfc3339Date', P.rfc3339Date, ({ reads, refuses }) => {
  reads('2019-03-24', at('2019-03-24'));
  for (const input of [
    '2019-3-24',
    '20190324',
    ' 2019-03-24',
    '2019-02-29',
    '2019-03-24T00:00:00Z',
    'a019-03-24',
    '20a9-03-24',
    at(0),
  ])
    refuses(input);
});

table('P.rfc3339Datetime', P.rfc3339Datetime, ({ reads, refuses }) => {
  reads('2019-03-24t21:33:33.25-04:00', at('2019-03-25T01:33:33.250Z'));
  reads('2019-03-24T21:33:33-00:00', at('2019-03-24T21:33:33Z'));
  for (const tail of [
    '',
    'T21:33:33',
    'T21:33Z',
    ' 21:33:33Z',
    'T21:33:33 04:00',
    'T21:33:33+0400',
    'T21:33:33Z ',
    'T21-33-33Z',
    'T21:33:33:',
  ])
    refuses(`2019-03-24${tail}`);
  refuses(at(0));
});

table('P.unixMillis', P.unixMillis, ({ reads, refuses }) => {
  reads('1700000000123', at(1700000000123));
  reads(253402300799999, at('9999-12-31T23:59:59.999Z'));
  refuses(253402300800000, 'incorrect', /up to the year 9999$/);
  refuses(-1, 'incorrect', /not a time before that$/);
  for (const input of [1.5, '', at(0)]) refuses(input, 'invalid', /whole milliseconds/);
});

table('P.unixTime', P.unixTime, ({ reads, refuses }) => {
  reads(0, at(0));
  reads(' 1583077790 ', at('2020-03-01T15:49:50Z'));
  reads(253402300799, at('9999-12-31T23:59:59Z'));
  for (const input of [253402300800, 1583077790000]) refuses(input, 'incorrect', /not milliseconds/);
  for (const input of [1.5, '', '1e9', at(0)]) refuses(input);
});
