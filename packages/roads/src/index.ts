export { generateCity, type CityOptions } from './generate/city.js';
export { randomTown } from './generate/random-town.js';
export { generateTown, type Town, type TownOptions } from './generate/town.js';
export { largestConnectedPart, type ConnectedPart } from './connected-part.js';
export { createNodeFinder, type NodeFinder } from './node-finder.js';
export type { Point } from './plane.js';
export { createRoads } from './routing/create-roads.js';
