// OpenStreetMap's restriction relations, as sequences of edges that may not be driven.
import type { RoadMap } from '@shuttles/core';
import { grouped, groupedCount } from '@shuttles/core/internal';
import type { MapOptions } from '../map-options.js';
import type { MapNotes } from '../map-report.js';
import { firstOf, type Tags } from '../tags/road-tags.js';
import { modesOf } from '../tags/traffic.js';
import type { OsmId, OsmMember } from './osm-source.js';

export interface Restriction {
  readonly members: readonly OsmMember[];
  readonly tags: Tags;
}

export const isRestriction = (tags: Tags): boolean => /^restriction(:|$)/.test(tags.get('type') ?? '');

const SIGN = /^(no|only)_(left_turn|right_turn|straight_on|u_turn|entry|exit)$/;

/** What a restriction says to this vehicle: such as `no_left_turn`, or '' where it cannot be told. Null if it is exempt. */
function signFor(tags: Tags, options: MapOptions): string | null {
  const modes = modesOf(options);
  const [, onlyFor] = tags.get('type')!.split(':');
  const exempt = tags.get('except')?.split(/\s*[;,]\s*/) ?? [];
  const isBound = (onlyFor === undefined || modes.includes(onlyFor)) && !exempt.some((mode) => modes.includes(mode));
  const keys = [...modes.map((mode) => `restriction:${mode}`), ...(isBound ? ['restriction'] : [])];
  const sign = firstOf(tags, keys);
  if (sign !== undefined) return sign === 'none' || sign.endsWith('_on_red') ? null : sign;
  if (keys.some((key) => tags.has(`${key}:conditional`))) return '';
  return isBound && ![...tags.keys()].some((key) => key.startsWith('restriction')) ? '' : null;
}

/** Edges in the order in which they are driven. */
type EdgeSequence = readonly number[];

/** Bounds the search along a restriction's `via` ways. A real one has a few edges. */
const MOST_VIA_EDGES = 200;
/** Bounds the pairs of `from` and `to` ways. */
const MOST_MEMBERS = 64;

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (lists.get(key)?.push(item) === undefined) lists.set(key, [item]);
}

/** Finds the drives that restrictions speak of. */
class DriveFinder {
  private readonly edgesOfWay = new Map<OsmId, number[]>();
  private readonly leaving = new Map<number, number[]>();

  constructor(
    private readonly map: Pick<RoadMap, 'nodes' | 'edges'>,
    private readonly wayOf: readonly OsmId[],
  ) {
    wayOf.forEach((way, edge) => {
      append(this.edgesOfWay, way, edge);
      append(this.leaving, map.edges.from[edge]!, edge);
    });
  }

  /** The edges that begin where a drive ends. */
  exitsAfter(drive: EdgeSequence): readonly number[] {
    return this.leaving.get(this.map.edges.to[drive.at(-1)!]!) ?? [];
  }

  /** One for each pair of a `from` and a `to` way that leaves no doubt. */
  drivesOf(members: readonly OsmMember[], turn: string): EdgeSequence[] {
    if (members.length > MOST_MEMBERS) return [];
    const ids = (type: string, role: string): OsmId[] =>
      members.filter((member) => member.type === type && member.role === role).map(({ id }) => id);
    const [viaWays, viaNodes] = [new Set(ids('way', 'via')), ids('node', 'via').map(String)];
    return ids('way', 'from').flatMap((from) => {
      const starts = (this.edgesOfWay.get(from) ?? []).map((edge) => [edge]);
      const approaches =
        viaWays.size > 0
          ? this.through(starts, viaWays)
          : starts.filter(([edge]) => viaNodes.includes(this.map.nodes.id[this.map.edges.to[edge!]!]!));
      return ids('way', 'to').flatMap((to) => {
        const drives = approaches.flatMap((drive) =>
          this.exitsAfter(drive).flatMap((edge) => (this.wayOf[edge] === to ? [[...drive, edge]] : [])),
        );
        // A way that was not split at the junction passes it on two sides. The sign then tells which is meant.
        const isClear = drives.length === 1 && (from !== to || viaWays.size > 0);
        const meant = isClear ? drives : drives.filter((drive) => this.turnOf(drive) === turn);
        return meant.length === 1 ? meant : [];
      });
    });
  }

  /** The drives that go on from these along every one of the ways, in whatever order the file lists them. */
  private through(starts: readonly EdgeSequence[], ways: ReadonlySet<OsmId>): EdgeSequence[] {
    const { to } = this.map.edges;
    const drives = [...starts];
    for (const drive of drives) {
      if (drives.length > starts.length + MOST_VIA_EDGES) return [];
      for (const edge of this.exitsAfter(drive)) {
        const isOnward = drive.every((earlier) => to[earlier] !== to[edge]);
        if (ways.has(this.wayOf[edge]!) && isOnward) drives.push([...drive, edge]);
      }
    }
    return drives.filter((drive) => new Set(drive.slice(1).map((edge) => this.wayOf[edge])).size === ways.size);
  }

  /** By the headings with which the first edge ends and the last begins. */
  private turnOf(drive: EdgeSequence): string {
    const { nodes, edges } = this.map;
    const pointsOf = (edge: number): number[] => {
      const [from, to] = [edges.from[edge]!, edges.to[edge]!];
      return [nodes.x[from]!, nodes.y[from]!, ...edges.bends[edge]!, nodes.x[to]!, nodes.y[to]!];
    };
    const heading = ([x, y, nextX, nextY]: number[]): number => (Math.atan2(nextY! - y!, nextX! - x!) * 180) / Math.PI;
    const left = (heading(pointsOf(drive.at(-1)!)) - heading(pointsOf(drive[0]!).slice(-4)) + 360) % 360;
    if (left < 30 || left > 330) return 'straight_on';
    return left < 170 ? 'left_turn' : left > 190 ? 'right_turn' : 'u_turn';
  }
}

/** Every way of leaving the prescribed drives before their end. Two that begin alike are both allowed. */
function departuresFrom(prescribed: readonly EdgeSequence[], finder: DriveFinder): EdgeSequence[] {
  const beginnings = (drive: EdgeSequence): EdgeSequence[] => drive.map((_, last) => drive.slice(0, last + 1));
  const allowed = new Set(prescribed.flatMap(beginnings).map(String));
  return prescribed
    .flatMap((drive) => beginnings(drive).slice(0, -1))
    .flatMap((begun) => finder.exitsAfter(begun).map((edge) => [...begun, edge]))
    .filter((drive) => !allowed.has(String(drive)));
}

/** `wayOf` gives each edge's way. Every restriction is counted: as obeyed, as not for this vehicle, or as dropped. */
export function forbiddenBy(
  restrictions: readonly Restriction[],
  graph: Pick<RoadMap, 'nodes' | 'edges'>,
  wayOf: readonly OsmId[],
  options: MapOptions,
  { obeyed, dropped, remarks }: MapNotes,
): EdgeSequence[] {
  if (options.turns === 'ignore') dropped.turnRestrictions += restrictions.length;
  if (options.turns === 'ignore' || restrictions.length === 0) return [];
  const finder = new DriveFinder(graph, wayOf);
  const [banned, prescribed]: [EdgeSequence[], EdgeSequence[]] = [[], []];
  for (const { members, tags } of restrictions) {
    const sign = signFor(tags, options);
    const [, kind, turn] = SIGN.exec(sign ?? '') ?? [];
    const drives = turn === undefined ? [] : finder.drivesOf(members, turn);
    (kind === 'no' ? banned : prescribed).push(...drives);
    if (sign === null) dropped.otherVehiclesRestrictions++;
    else if (drives.length === 0) dropped.turnRestrictions++;
    else obeyed.turnRestrictions++;
  }
  if (dropped.turnRestrictions > 0) {
    remarks.push(
      `Could not use ${grouped(dropped.turnRestrictions)} of ${groupedCount(restrictions.length, 'turn restriction')}: ` +
        'they hold only at certain times, or their ways are missing, closed or do not meet.',
    );
  }
  return [...new Map([...banned, ...departuresFrom(prescribed, finder)].map((ban) => [String(ban), ban])).values()];
}
