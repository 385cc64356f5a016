import { setDefaultOptions } from 'date-fns';
import { de } from 'date-fns/locale/de';
import { dateFormat, datetimeIn } from 'stronger-params/dates';
import { mistake, same, table } from '../../support/cases.js';

const at = (iso) => new Date(iso);

table("datetimeIn('Europe/Berlin')", datetimeIn('Europe/Berlin'), ({ reads, refuses }) => {
  reads('2024-01-15T10:30', at('2024-01-15T09:30Z'));
  reads('2024-07-15T10:30', at('2024-07-15T08:30Z'));
  reads('2024-07-15', at('2024-07-14T22:00Z'));
  reads('2024-07-15T10:30:00Z', at('2024-07-15T10:30Z'));
  reads('2024-03-31T03:00', at('2024-03-31T01:00Z'));
  reads('2024-10-27T02:30+01:00', at('2024-10-27T01:30Z'));
  reads('1890-01-01T00:53:28', at('1890-01-01T00:00Z'));
  reads('2017-01-01T00:59:60', at('2016-12-31T23:59:59.999Z'));
  refuses('2024-03-31T02:30', 'incorrect', /skip/);
  refuses('2024-10-27T02:30', 'incorrect', /twice/);
});

table('an offset between -01:00 and 0', datetimeIn('Africa/Monrovia'), ({ reads }) =>
  reads('1970-01-01T00:00', at('1970-01-01T00:44:30Z')),
);
table('a skipped day', datetimeIn('Pacific/Apia'), ({ refuses }) => refuses('2011-12-30T12:00', 'incorrect'));

table("dateFormat('dd/MM/yyyy HH:mm')", dateFormat('dd/MM/yyyy HH:mm'), ({ reads, refuses }) => {
  reads(' 05/06/2014 10:30 ', at('2014-06-05T10:30Z'));
  reads('06/10/2024 02:15', at('2024-10-06T02:15Z'));
  reads('05/06/0014 10:30', at('0014-06-05T10:30Z'));
  reads(at(5));
  for (const input of [
    '05/06/14 10:30',
    '31/11/2014 10:30',
    '05/06/2014 24:00',
    '05/06/2014 10:30 x',
    '05/06/2014',
    '1'.repeat(300),
    1,
  ]) {
    refuses(input, 'invalid', /dd\/MM\/yyyy HH:mm/);
  }
});

table(
  'dateFormat with a locale and zone',
  dateFormat("d. MMMM yyyy 'um' HH:mm", { locale: de, timeZone: 'Europe/Berlin' }),
  ({ reads, refuses }) => {
    reads('3. März 2024 um 10:00', at('2024-03-03T09:00Z'));
    refuses('31. März 2024 um 02:30', 'incorrect', /skip/);
  },
);

table(
  'dateFormat with an offset',
  dateFormat('yyyy-MM-dd HH:mm:ss.SSSXXX', { timeZone: 'Asia/Tokyo' }),
  ({ reads, refuses }) => {
    reads('2024-10-06 02:15:00.050+02:00', at('2024-10-06T00:15:00.050Z'));
    refuses('2024-03-03 10:00:00.000+99:00');
    refuses('2024-03-03 10:00:00.5Z');
    refuses('2005-03-03 10:00:00.5Z');
  },
);

table('dateFormat with a week', dateFormat("RRRR-'W'II-i"), ({ reads, refuses }) => {
  reads('2020-w53-1', at('2020-12-28'));
  refuses('2021-W53-1');
});

table('dateFormat with a weekday', dateFormat("EEEE, dd MMM yyyy'T'HH:mmXXX"), ({ reads, refuses }) => {
  reads('wed, 1 jan 2020t10:00z', at('2020-01-01T10:00Z'));
  reads('Wednesday, 01 Jan 2020T00:30+02:00', at('2019-12-31T22:30Z'));
  refuses('Monday, 01 Jan 2020T10:00Z');
});

table('dateFormat without a full year', dateFormat('MM/yy'), ({ reads }) => {
  reads('03/49', at('2049-03-01'));
  reads('03/50', at('1950-03-01'));
});

describe('stronger-params/dates', () => {
  it("ignores date-fns's process-wide defaults", () => {
    setDefaultOptions({ locale: de });
    try {
      same(dateFormat('d MMMM yyyy').assert('3 March 2024'), at('2024-03-03'));
    } finally {
      setDefaultOptions({ locale: undefined });
    }
  });
  mistake(() => datetimeIn('Mars/Olympus'), /Mars\/Olympus/);
  mistake(() => datetimeIn(), /time zone/);
  mistake(() => dateFormat('DD/MM/YYYY'), /yyyy/);
  mistake(() => dateFormat('yyyy-MM-dd foo'), /pattern/);
  mistake(() => dateFormat('HH a'), /pattern/);
  mistake(() => dateFormat(''), /pattern/);
  mistake(() => dateFormat('yyyy', { locale: 'de' }), /locale/);
  mistake(() => dateFormat('yyyy', { zone: 'UTC' }), /zone/);
});
