// For the other packages and apps of Shuttles. Nothing here is a promise: it may change with any release.
export { drivablePart } from './connected-part.js';
export { centimetres, Kerbs, type Kerb, type Snap } from './kerbs.js';
