export { dateFormat, type DateFormatOptions } from './parsers/dates/date-format.js';
export { datetimeIn } from './parsers/dates/zones.js';
