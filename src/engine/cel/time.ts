// Timestamps and durations. The library reads both loosely, and by the time zone of the machine that it runs on.
import type { Duration } from '@marcbachmann/cel-js/evaluator';
import { celLibrary } from '../libraries.ts';
import { FunctionError } from './function-error.ts';

const SECOND = 1_000_000_000n;
const UNITS: Record<string, bigint> = { h: 3600n * SECOND, m: 60n * SECOND, s: SECOND, ms: 1_000_000n, ns: 1n };
const MICROSECOND = 1000n;
const DURATION_PART = /(?=\.?\d)(\d{0,20})(?:\.(\d{0,30}))?(ns|[uµμ]s|ms|s|m|h)/gy;
const TIMESTAMP = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)? ?(?:Z|UTC|GMT|([-+]\d\d):?(\d\d))?$/i;
const OFFSET = /^([-+]?)(\d\d):(\d\d)(?::(\d\d))?$/;
const MILLISECONDS_PER_DAY = 86_400_000;

export const nanosecondsOf = ({ seconds, nanos }: Duration): bigint => seconds * SECOND + BigInt(nanos);

export function durationOf(nanoseconds: bigint): Duration {
  return new (celLibrary().Duration)(nanoseconds / SECOND, Number(nanoseconds % SECOND));
}

export function parseDuration(text: string): Duration {
  const unsigned = text.replace(/^[-+]/, '').replace(/^0$/, '0s');
  let [total, read] = [0n, 0];
  for (const [part, whole, fraction = '', unit] of unsigned.matchAll(DURATION_PART)) {
    total += (BigInt(whole + fraction) * (UNITS[unit!] ?? MICROSECOND)) / 10n ** BigInt(fraction.length);
    read += part.length;
  }
  if (read === 0 || read < unsigned.length)
    throw new FunctionError('duration takes text such as 1h30m, in the units h, m, s, ms, us and ns');
  return durationOf(text.startsWith('-') ? -total : total);
}

export function durationText(duration: Duration): string {
  const total = nanosecondsOf(duration);
  const size = total < 0n ? -total : total;
  const fraction = `.${String(size % SECOND).padStart(9, '0')}`.replace(/\.?0*$/, '');
  return `${total < 0n ? '-' : ''}${size / SECOND}${fraction}s`;
}

/** RFC 3339 and its common respellings, to the millisecond, or HTTP's form. With no offset it is UTC. */
export function parseTimestamp(text: string): Date {
  if (text.endsWith(' GMT') && new Date(text).toUTCString() === text) return new Date(text);
  const [, day, minute, second = '00', fraction = '', hours = '+00', minutes = '00'] = TIMESTAMP.exec(text) ?? [];
  const time = `${minute}:${second}`;
  const date = new Date(`${day}T${time}.${fraction.padEnd(3, '0').slice(0, 3)}${hours}:${minutes}`);
  // Date would turn 30 February into a day in March.
  if (!day || Number.isNaN(date.getTime()) || !new Date(`${day}T${time}Z`).toISOString().startsWith(day))
    throw new FunctionError('timestamp takes a date and time such as 2030-01-31T09:00:00Z');
  return date;
}

export const timestampText = (date: Date): string => date.toISOString().replace('.000Z', 'Z');

/** A date whose UTC fields are what a clock in `zone` shows. The zone is a name, or an offset such as +05:30. */
export function wallClock(date: Date, zone: string): Date {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(zone) ?? OFFSET.exec(offsetIn(zone, date)) ?? [];
  const offset = (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * 1000;
  return new Date(date.getTime() + (sign === '-' ? -offset : offset));
}

function offsetIn(timeZone: string, date: Date): string {
  try {
    return date.toLocaleString('en-US', { timeZone, timeZoneName: 'longOffset' }).split('GMT')[1]!;
  } catch {
    throw new FunctionError('a time zone is a name such as Europe/Paris, or an offset such as +05:30');
  }
}

export const TIMESTAMP_FIELDS: Record<string, (clock: Date) => number> = {
  getFullYear: (clock) => clock.getUTCFullYear(),
  getMonth: (clock) => clock.getUTCMonth(),
  getDayOfYear: (clock) => (clock.getTime() - new Date(clock).setUTCMonth(0, 1)) / MILLISECONDS_PER_DAY,
  getDate: (clock) => clock.getUTCDate(),
  getDayOfMonth: (clock) => clock.getUTCDate() - 1,
  getDayOfWeek: (clock) => clock.getUTCDay(),
  getHours: (clock) => clock.getUTCHours(),
  getMinutes: (clock) => clock.getUTCMinutes(),
  getSeconds: (clock) => clock.getUTCSeconds(),
  getMilliseconds: (clock) => clock.getUTCMilliseconds(),
};
