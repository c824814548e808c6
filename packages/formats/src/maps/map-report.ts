import type { RoadMap } from '@shuttles/core';
import { grouped, groupedCount } from '@shuttles/core/internal';

export type MapFormat =
  'folder' | 'shapefile' | 'geojson' | 'osm-xml' | 'osm-pbf' | 'osm-json' | 'network-json' | 'matsim' | 'sumo';

const NO_FINDINGS = {
  dropped: {
    notLines: 0,
    notRoads: 0,
    closedRoads: 0,
    reversibleRoads: 0,
    zeroLengthLines: 0,
    repeatedLines: 0,
    missingNodes: 0,
    barriers: 0,
    turnRestrictions: 0,
    otherVehiclesRestrictions: 0,
    disconnectedNodes: 0,
    disconnectedEdges: 0,
  },
  obeyed: { turnRestrictions: 0, stopOnlyNodes: 0 },
  joined: { sharedVertices: 0, nearEnds: 0, endsOnSegments: 0 },
  guessed: {
    coordinateSystem: 0,
    missingSpeeds: 0,
    vagueSpeeds: 0,
    missingLanes: 0,
    unclearDirections: 0,
    impliedOneWays: 0,
    addedDirections: 0,
    separateLevels: 0,
    missingLengths: 0,
    stopOnlyNodes: 0,
  },
};

/** Counts of everything that was left out, obeyed, joined or guessed. */
type MapFindings = typeof NO_FINDINGS;

export interface MapReport extends MapFindings {
  readonly format: MapFormat;
  /** Lines, ways or edge rows that were taken as roads, and their length, before the largest part was chosen. */
  readonly read: { readonly roads: number; readonly km: number };
  readonly nodes: number;
  readonly edges: number;
  /** A two-way street counts once in `roadKm` and twice in `directedKm`. */
  readonly roadKm: number;
  readonly directedKm: number;
  readonly disconnectedKm: number;
  readonly widthKm: number;
  readonly heightKm: number;
  readonly crs: string | null;
  readonly credit: string | null;
}

/** What readers write down as they go. */
export interface MapNotes extends MapFindings {
  /** Warnings that no count can put into words. */
  readonly remarks: string[];
}

export const newNotes = (): MapNotes => ({ ...structuredClone(NO_FINDINGS), remarks: [] });

/** A map as read: not yet rounded, slowed or cut down to its largest part. */
export interface DraftMap {
  readonly map: RoadMap;
  readonly roads: number;
  /** The file says where one may turn about, so no ban on that is added. */
  readonly listsEveryTurn?: boolean;
}

export const OSM_CREDIT = '© OpenStreetMap contributors, ODbL 1.0';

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
