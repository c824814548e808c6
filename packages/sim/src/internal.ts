// For the other packages and apps of Shuttles. Nothing here is a promise: it may change with any release.
export { generateCommuters, type Commuters } from './commuters.js';
export { checkPolicyFitsStops } from './meeting-points.js';
export { demandIn, announcedAt } from './requests.js';
export { drawnStart, openingStep, resume, simulateShared } from './simulate.js';
export type { Task } from './task.js';
export { World } from './world.js';
