/** The length and the time of the best path between two nodes. */
export interface Distances {
  millimetres(from: number, to: number): number;
  milliseconds(from: number, to: number): number;
}
