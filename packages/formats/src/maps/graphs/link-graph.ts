import { InputError, type RoadMap } from '@shuttles/core';
import { quoted } from '@shuttles/core/internal';
import type { XmlElement } from '../../files/xml.js';
import { checkPointCount } from '../map-faults.js';

/** What a simulator's file says of one direction of a road. */
interface LinkFacts {
  readonly metres: number;
  readonly seconds: number;
  readonly bends: number[];
  readonly name: string | undefined;
  /** OpenStreetMap's class, as the converters write it: `motorway_link` or `highway.motorway`. */
  readonly type: string | undefined;
  readonly isTunnel: boolean;
}

interface NetworkLink extends LinkFacts {
  readonly id: string;
  readonly from: string;
  readonly to: string;
  readonly line: number;
}

/** Gathers the nodes and links that MATSim and SUMO list by id, in either order, into a map's columns. */
export class LinkGraph {
  private readonly points = new Map<string, readonly [number, number]>();
  private readonly links: NetworkLink[] = [];
  private readonly indexOf = new Map<string, number>();

  constructor(private readonly file: string) {}

  addNode(node: XmlElement): void {
    const id = node.need('id');
    if (this.points.has(id)) throw node.fault(`two nodes have the id ${quoted(id)}`);
    checkPointCount(this.points.set(id, [node.number('x'), node.number('y')]).size, this.file);
  }

  addRoad(link: XmlElement, facts: LinkFacts): void {
    const id = link.need('id');
    if (this.indexOf.has(id)) throw link.fault(`two roads have the id ${quoted(id)}`);
    this.indexOf.set(id, this.links.length);
    checkPointCount(
      this.links.push({ ...facts, id, from: link.need('from'), to: link.need('to'), line: link.line }),
      this.file,
    );
  }

  /** A link's place in the map's edges. */
  edgeNamed(id: string): number | undefined {
    return this.indexOf.get(id);
  }

  /** Nodes with no road are left out, since they belong to railways and paths. */
  finish(): Pick<RoadMap, 'nodes' | 'edges'> {
    const { links, points, file } = this;
    const used = new Set<string>();
    for (const { id, from, to, line } of links) {
      const missing = [from, to].find((end) => !points.has(end));
      used.add(from).add(to);
      if (missing === undefined) continue;
      const problem = `road ${quoted(id)} ends at node ${quoted(missing)}, which is not in the file`;
      throw new InputError({ file, place: `line ${line}`, problem, remedy: 'Add the node, or remove the road.' });
    }
    const ids = [...points.keys()].filter((id) => used.has(id));
    const nodeOf = new Map(ids.map((id, node) => [id, node]));
    const motorways = links.map(({ type = '' }) => Number(/(^|[.|])motorway(_link)?($|\|)/.test(type)));
    return {
      nodes: { id: ids, x: ids.map((id) => points.get(id)![0]), y: ids.map((id) => points.get(id)![1]) },
      edges: {
        from: links.map(({ from }) => nodeOf.get(from)!),
        to: links.map(({ to }) => nodeOf.get(to)!),
        metres: links.map(({ metres }) => metres),
        seconds: links.map(({ seconds }) => seconds),
        bends: links.map(({ bends }) => bends),
        name: links.map(({ name = '' }) => name),
        id: links.map(({ id }) => id),
        noStop: links.map(({ isTunnel }, edge) => Number(isTunnel) | motorways[edge]!),
        noWalk: motorways,
      },
    };
  }
}
