export { generateCommuters, type Commuters } from './commuters.js';
export { openingStep, type Opening } from './opening.js';
export { demandIn } from './requests.js';
export { resume, simulate, type Simulation } from './simulate.js';
export type { Task } from './task.js';
export { World, type WorldSetup } from './world.js';
export { announcedAt } from './requests.js';
