import { grouped, groupedCount } from '@shuttles/core/internal';
import type { MapReport } from './map-report.js';

function speedWarning({ guessed: { vagueSpeeds, missingSpeeds } }: MapReport): string {
  const causes = [
    vagueSpeeds > 0 && `${grouped(vagueSpeeds)} with a maxspeed that is not one number`,
    missingSpeeds > 0 && `${grouped(missingSpeeds)} with no speed given`,
  ];
  return `Guessed the speed of ${groupedCount(vagueSpeeds + missingSpeeds, 'road')}: ${causes.filter(Boolean).join(', ')}.`;
}

/** The findings that may surprise someone who never opens the report. */
export function warningsOf(report: MapReport): string[] {
  const { dropped, guessed } = report;
  const allNodes = groupedCount(report.nodes + dropped.disconnectedNodes, 'node');
  const warnings = [
    dropped.disconnectedNodes > 0 &&
      `Dropped ${grouped(dropped.disconnectedNodes)} of ${allNodes} (${report.disconnectedKm} km of road) that cannot be both reached and left.`,
    dropped.missingNodes > 0 &&
      `Cut roads at ${groupedCount(dropped.missingNodes, 'node')} that the file names but lacks.`,
    guessed.vagueSpeeds + guessed.missingSpeeds > 0 && speedWarning(report),
    guessed.missingLanes > 0 &&
      `Assumed one lane for ${groupedCount(guessed.missingLanes, 'road')} with no lane count.`,
    guessed.unclearDirections > 0 &&
      `Passed over an unknown oneway value on ${groupedCount(guessed.unclearDirections, 'road')}; write yes, no or -1.`,
    guessed.missingLengths > 0 && `Measured ${groupedCount(guessed.missingLengths, 'edge')} with no distance by air.`,
    guessed.stopOnlyNodes > 0 &&
      `Routes may pass through ${groupedCount(guessed.stopOnlyNodes, 'node')} marked is_stop_only.`,
  ];
  return warnings.filter((warning) => warning !== false);
}
