export { simulate, type ListedShuttle, type Simulation } from './simulate.js';
