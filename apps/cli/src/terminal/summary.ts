import { formatMoney } from '@shuttles/core';
import { formatSpan, grouped, groupedCount } from '@shuttles/core/internal';
import type { Summary } from '@shuttles/replay';
import { distance, duration, words } from '@shuttles/replay/internal';
import { commandLine } from '@shuttles/runner/internal';
import { table } from './table.js';

type SummaryLine = readonly [label: string, text: string];

/** Only all is 100%, and only none is 0%. */
function percent(share: number | null): string {
  if (share === null || share === 0 || share === 1) return `${(share ?? 0) * 100}%`;
  return `${Math.min(99.9, Math.max(0.1, share * 100)).toFixed(1)}%`;
}

/** "3 gave up, 1 cancelled": the counts that are not 0, the largest first. */
const counts = (byName: Readonly<Record<string, number>>): string =>
  Object.entries(byName)
    .filter(([, value]) => value > 0)
    .sort(([, one], [, other]) => other - one)
    .map(([name, value]) => `${grouped(value)} ${words(name)}`)
    .join(', ');

function headline(summary: Summary): string {
  const { passengers, delivered, unroutable, servedShare, shuttles, policy, startSeconds, endSeconds } = summary;
  const routable =
    unroutable > 0 && delivered > 0 ? `; ${percent(delivered / (passengers - unroutable))} of the routable` : '';
  const served = `${grouped(delivered)} of ${groupedCount(passengers, 'passenger')} delivered (${percent(servedShare)}${routable})`;
  const how = policy === null ? 'imported' : `policy ${policy}`;
  const fleet = summary.record?.vehicles === false ? '' : ` by ${groupedCount(shuttles, 'shuttle')}`;
  return `${served}${fleet}, ${how}, ${formatSpan(startSeconds, endSeconds, summary.calendar)}`;
}

function serviceLines(summary: Summary): SummaryLine[] {
  const { meanWaitSeconds, medianWaitSeconds, p90WaitSeconds, meanRideSeconds, detourRatio, late } = summary;
  if (summary.delivered === 0) return [];
  const { meanWalkMetres: before, meanWalkAfterMetres: after } = summary;
  const time = (seconds: number | null): string => duration(seconds ?? 0);
  const detour = detourRatio === null ? '' : `, ${detourRatio.toFixed(2)} × the direct distance`;
  const lateness = late === 0 ? 'nobody late' : `${grouped(late)} late (${percent(summary.lateShare)})`;
  const waits = `mean ${time(meanWaitSeconds)}, median ${time(medianWaitSeconds)}, 9 in 10 within ${time(p90WaitSeconds)}`;
  const pooled = summary.pooledShare === null ? '' : `; ${percent(summary.pooledShare)} pooled; ${lateness}`;
  return [
    ['Wait', meanWaitSeconds === null ? 'not recorded' : waits],
    ['Walk', after === undefined ? '' : `mean ${distance(before ?? 0)} before the ride, ${distance(after ?? 0)} after`],
    ['Ride', `mean ${time(meanRideSeconds)}${detour}${pooled}`],
  ];
}

const moneyOf = (summary: Summary, amount: number): string =>
  `${formatMoney(amount * 1e6, summary)} ${summary.currency}`;

function fareLines(summary: Summary): SummaryLine[] {
  const { meanFare, meanSoloFare, fareToSolo, aboveQuote, aboveSolo, recordedRevenue, credits } = summary;
  const money = (amount: number): string => moneyOf(summary, amount);
  // Without vehicles nothing is shared, so there is no split to set beside the charges.
  if (meanFare === null || summary.record?.vehicles === false)
    return recordedRevenue === null ? [] : [['Revenue', `the operator charged ${money(recordedRevenue)}`]];
  const saving = 1 - (fareToSolo ?? 1);
  const change = saving === 0 ? '' : ` (${(Math.abs(saving) * 100).toFixed(1)}% ${saving > 0 ? 'less' : 'more'})`;
  const flagged = counts({ 'above their quote': aboveQuote, 'above their solo fare': aboveSolo });
  const unflagged = `nobody above their ${summary.policy === null ? '' : 'quote or '}solo fare`;
  const credited = credits === 0 ? '' : `, after ${money(credits)} of credits`;
  const recorded = recordedRevenue === null ? '' : `; the operator charged ${money(recordedRevenue)}`;
  return [
    ['Fare', `mean ${money(meanFare)}, against ${money(meanSoloFare ?? 0)} alone${change}`],
    ['', flagged || unflagged],
    ['Revenue', `${money(summary.revenue)}${credited}${recorded}`],
  ];
}

function cost(summary: Summary): string {
  const { operatingCost, vehicleHours = 0, costPerRide = null, costRecovery = null } = summary;
  if (operatingCost === undefined) return '';
  const each = costPerRide === null ? '' : `, ${moneyOf(summary, costPerRide)} a ride`;
  const covered = costRecovery === null ? '' : `; fares cover ${grouped(costRecovery * 100, 1)}%`;
  return `${moneyOf(summary, operatingCost)} with ${grouped(vehicleHours, 1)} hours in service${each}${covered}`;
}

function driving({ vehicleKm, loadedKm, emptyKm, loadedOccupancy, distances }: Summary): string {
  const total = `${grouped(vehicleKm, 1)} km${distances === 'estimated' ? ' (estimated)' : ''}`;
  const aboard = loadedOccupancy === null ? '' : ` with ${loadedOccupancy.toFixed(2)} aboard on average`;
  return `${total}: ${grouped(loadedKm, 1)} loaded${aboard}, ${grouped(emptyKm, 1)} empty`;
}

/** A run's figures in a few lines, with no line ending after the last. */
export function summaryText(summary: Summary): string {
  const { gaveUp, cancelled, unroutable, stranded, underWay, events, head, finished } = summary;
  const lines: SummaryLine[] = [
    ['Not served', counts({ gaveUp, cancelled, unroutable, stranded, underWay })],
    ['Set aside', counts(summary.record?.setAside ?? {})],
    ['Unroutable', counts(summary.unroutableReasons ?? {})],
    ['Gave up', counts(summary.gaveUpReasons)],
    ...serviceLines(summary),
    ...fareLines(summary),
    ['Driven', summary.record?.vehicles === false ? 'not known: the record names no vehicles' : driving(summary)],
    ['Cost', cost(summary)],
    ['Refusals', counts(summary.refusals)],
    ['Log', `${groupedCount(events, 'event')}${finished ? '' : ', unfinished'}`],
    ['Head', head],
  ];
  const rows = lines.filter(([, text]) => text !== '').map(([label, text]) => [`  ${label}`, text]);
  return `${headline(summary)}\n\n${table(rows, 'll')}`;
}

/** Where a run went, and commands to try on it. */
export function nextSteps(folder: string, steps: readonly (readonly [words: string[], purpose: string])[]): string {
  const rows = steps.map(([words, purpose]) => [`  ${commandLine(words)}`, `# ${purpose}`]);
  return `Recorded in ${folder}. To try next:\n${table(rows, 'll')}`;
}
