import { parseClock } from '../calendar.js';
import { cellOf, type Conditions, type PriceList, type RideFacts } from './price-list.js';

/** What a ride's record would have to say, and does not: "a date", "a number in the column tolls". */
export interface Lack {
  readonly lacks: string;
}

type Test = (ride: RideFacts) => boolean | Lack;

const NO_DATE: Lack = { lacks: 'a date' };

/** Programs write one code as 1, 1.0 or 1.00, and one word in either case. Leading zeros may be part of an id. */
const comparable = (text: string): string =>
  /^-?\d+\.\d*0$/.test(text) ? text.replace(/\.?0+$/, '') : text.trim().toLowerCase();

function duringHours(hours: readonly string[]): Test {
  const spans = hours.map((span) => span.split('-').map((time) => parseClock(time) ?? 0));
  return ({ clock }) =>
    spans.some(([from = 0, until = 0]) =>
      from < until ? clock >= from && clock < until : clock >= from || clock < until,
    );
}

function amongDates(dates: readonly string[]): (date: string) => boolean {
  const spans = dates.map((span) => span.split('/'));
  return (date) => spans.some(([first = '', last = first]) => date >= first && date <= last);
}

const byDate =
  (test: (date: string) => boolean): Test =>
  ({ date }) =>
    date === null ? NO_DATE : test(date);

function inZones(end: 'from' | 'to', zones: readonly string[]): Test {
  const wanted = new Set(zones.map(comparable));
  const lack = { lacks: `the zone of the ${end === 'from' ? 'pickup' : 'drop-off'}` };
  return ({ [end]: zone }) =>
    zone === null ? lack : wanted.has(comparable(zone.id)) || wanted.has(comparable(zone.name));
}

/** An empty cell is a value like any other: most riders have nothing in a column of concessions. */
function withValue(column: string, values: readonly string[], list: PriceList): Test {
  const wanted = new Set(values.map(comparable));
  return (ride) => wanted.has(comparable(cellOf(ride, column, list)));
}

/** One condition that fails settles it, even where the record cannot answer another. */
export function testOf(conditions: Conditions | undefined, list: PriceList): Test {
  const { hours, days, dates, notOn, shared, firstOfDay, from, to, column = {} } = conditions ?? {};
  const excepted = amongDates(notOn ?? []);
  const tests = [
    hours && duringHours(hours),
    days && (({ weekday }: RideFacts) => (weekday === null ? NO_DATE : days.includes(weekday))),
    dates && byDate(amongDates(dates)),
    notOn && byDate((date) => !excepted(date)),
    shared === undefined ? undefined : (ride: RideFacts) => ride.shared === shared,
    firstOfDay === undefined ? undefined : (ride: RideFacts) => ride.firstOfDay === firstOfDay,
    from && inZones('from', from),
    to && inZones('to', to),
    ...Object.entries(column).map(([name, values]) => withValue(name, values, list)),
  ].filter((test) => test !== undefined);
  return (ride) => {
    let outcome: boolean | Lack = true;
    for (const test of tests) {
      const holds = test(ride);
      if (holds === false) return false;
      if (outcome === true) outcome = holds;
    }
    return outcome;
  };
}
