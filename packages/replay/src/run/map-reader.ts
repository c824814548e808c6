import { InputError, RoadMap, type EventOf } from '@shuttles/core';
import { flawOfMap } from '@shuttles/core/internal';
import type { ByteSource } from '@shuttles/log/internal';
import { placeNamer } from './place-names.js';

const MAX_MAP_BYTES = 500 * 1024 * 1024;
const NAMES_OPENING = '"nodes":{"id":[';
const NAMES_CLOSING = '],"x":[';

const textOf = (source: ByteSource, bytes: number): string =>
  new TextDecoder().decode(source.read(0, Math.min(bytes, source.size)));

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** JSON.parse interns every short string, which for a city's names takes several times as long as splitting. */
const listOfNames = (json: string): unknown =>
  json.startsWith('["') && json.endsWith('"]') && !json.includes('\\') ? json.slice(2, -2).split('","') : parsed(json);

/** The node names alone, cut from the front of the file. JSON escapes quotes, so no name can hold these marks. */
function leadingNames(source: ByteSource): unknown {
  for (let reach = 256 * 1024; reach < MAX_MAP_BYTES; reach *= 3) {
    const text = textOf(source, reach);
    const start = text.indexOf(NAMES_OPENING);
    if (start < 0) return undefined;
    const end = text.indexOf(NAMES_CLOSING, start);
    if (end >= 0) return listOfNames(text.slice(start + NAMES_OPENING.length - 1, end + 1));
    if (reach >= source.size) return undefined;
  }
  return undefined;
}

/** Reads network.json when it is first needed, and no more of it than is needed. */
export class MapReader {
  private whole: RoadMap | undefined;
  private names: readonly string[] | undefined;
  private nameOfPlace: ((node: number) => string | undefined) | undefined;

  constructor(
    private readonly open: () => ByteSource,
    private readonly expected: EventOf<'RunStarted'>['map'],
  ) {}

  map(): RoadMap {
    return (this.whole ??= this.readWhole());
  }

  nodeName(node: number): string {
    this.names ??= this.whole?.nodes.id ?? this.readNames();
    return this.names[node] ?? `#${node} (not on the map)`;
  }

  placeName(node: number): string | undefined {
    this.nameOfPlace ??= this.mayNamePlaces() ? placeNamer(this.map()) : () => undefined;
    return this.nameOfPlace(node);
  }

  /** Looking for the key is far quicker than parsing a city that turns out to have no names. */
  private mayNamePlaces(): boolean {
    return (
      this.whole !== undefined || this.expected.edges === 0 || textOf(this.open(), MAX_MAP_BYTES).includes('"name"')
    );
  }

  private readNames(): readonly string[] {
    const names = leadingNames(this.open());
    const sound = RoadMap.props.nodes.props.id.is(names) && names.length === this.expected.nodes;
    return sound ? names : this.map().nodes.id;
  }

  private readWhole(): RoadMap {
    const source = this.open();
    const refusal = (problem: string): InputError =>
      new InputError({
        file: source.name,
        problem,
        remedy: 'Restore the network.json that was recorded with the run.',
      });
    if (source.size > MAX_MAP_BYTES) throw refusal(`it is larger than the limit of ${MAX_MAP_BYTES >> 20} MB.`);
    const map = parsed(textOf(source, source.size));
    if (!RoadMap.is(map)) throw refusal('this is not the map of a run.');
    const { nodes, edges } = this.expected;
    const fits = map.nodes.id.length === nodes && map.edges.from.length === edges && flawOfMap(map) === undefined;
    if (!fits) throw refusal(`this is not the map that the log names, which has ${nodes} nodes and ${edges} edges.`);
    return map;
  }
}
