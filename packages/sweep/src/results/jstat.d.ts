declare module 'jstat' {
  const jStat: {
    mean(sample: readonly number[]): number;
    stdev(sample: readonly number[], ofSample: true): number;
    studentt: { inv(probability: number, degreesOfFreedom: number): number };
  };
  export default jStat;
}
